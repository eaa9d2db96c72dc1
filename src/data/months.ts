/** English, German, French, Spanish, Italian, Portuguese and Dutch, without accents. */
const monthNames = [
  "january januar janner janvier enero gennaio janeiro januari",
  "february februar fevrier febrero febbraio fevereiro februari",
  "march marz maerz mrz mars marzo marco maart mrt",
  "april avril abril aprile",
  "may mai mayo maggio maio mei",
  "june juni juin junio giugno junho",
  "july juli juillet julio luglio julho",
  "august aout agosto augustus",
  "september septembre septiembre settembre setembro",
  "october oktober octobre octubre ottobre outubro",
  "november novembre noviembre novembro",
  "december dezember decembre diciembre dicembre dezembro",
];

/** Every abbreviation of three letters or more that fits one month only: "jui" fits two, and gives NaN. */
const months = new Map<string, number>();
monthNames.forEach((names, index) => {
  for (const name of names.split(" "))
    for (let length = 3; length <= name.length; length++) {
      const short = name.slice(0, length);
      months.set(short, (months.get(short) ?? index + 1) === index + 1 ? index + 1 : Number.NaN);
    }
});

export function withoutAccents(text: string): string {
  return /[^ -~]/.test(text) ? text.normalize("NFKD").replace(/\p{M}/gu, "").normalize("NFC") : text;
}

export function monthNamed(word: string): number | undefined {
  return months.get(word) || undefined;
}

/** Weekdays, ordinal endings and the small words in "2 de enero de 2020". */
export function isFiller(word: string): boolean {
  return /^(?:(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?|mo|di|mi|do|fr|sa|so|\w+tag|mittwoch|st|nd|rd|th|er|of|del?)$/.test(
    word,
  );
}
