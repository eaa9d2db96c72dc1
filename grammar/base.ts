import {
  EmbeddedActionsParser,
  EOF,
  type IToken,
  isRecognitionException,
  type ParserMethod,
  type TokenType,
  tokenMatcher,
} from "chevrotain";
import type { Identifier } from "../src/language/expression.js";
import type { Problem } from "../src/language/problem.js";
import type { Source, Span } from "../src/language/source.js";
import { tokenSpan } from "./lexer.js";
import { expectations, syntaxProblem } from "./messages.js";
import * as T from "./tokens.js";

/** Says how a statement that starts with these two tokens is written. */
export type FormOf = (word: string, next: string) => string;

/** Places, look-ahead and recovery: what every rule of the grammar needs. */
export abstract class StatementParser extends EmbeddedActionsParser {
  protected source: Source = { name: "", path: "", text: "" };
  protected problems: Problem[] = [];

  constructor(validate: boolean) {
    super(T.allTokens, { maxLookahead: 1, skipValidations: !validate, errorMessageProvider: expectations });
  }

  protected start(source: Source, tokens: IToken[]): void {
    this.source = source;
    this.problems = [];
    this.input = tokens;
  }

  protected next(type: TokenType, distance = 1): boolean {
    return tokenMatcher(this.LA(distance), type);
  }

  /** From `first` to the last token read. */
  protected since(first: IToken): Span {
    return { source: this.source, start: first.startOffset, end: tokenSpan(this.source, this.LA(0)).end };
  }

  /** Chevrotain runs each rule once on dummy tokens to record the grammar; nothing may be read from the input then. */
  protected located<Node>(parse: () => Node): Node & { span: Span } {
    const first = this.LA(1);
    const node = parse();
    return this.ACTION(() => ({ ...node, span: this.since(first) }));
  }

  protected identifier(token: IToken): Identifier {
    return { text: token.image.normalize("NFC"), span: tokenSpan(this.source, token) };
  }

  protected complain(expected: string, found: IToken, form: string): void {
    const previous = this.next(EOF, 0) ? undefined : this.LA(0);
    this.problems.push(syntaxProblem(this.source, expected, found, previous, form));
  }

  /** Statements up to a `}` or the end of the file. After an error it skips to the next one, so that all are reported. */
  protected statements<Node>(rule: ParserMethod<[], Node>, formOf: FormOf, insideBraces = true): Node[] {
    if (this.RECORDING_PHASE) {
      this.MANY9(() => this.SUBRULE9(rule));
      return [];
    }
    const nodes: Node[] = [];
    const atEnd = () => this.next(EOF) || (insideBraces && this.next(T.CloseBrace));
    while (!atEnd()) {
      const [first, second] = [this.LA(1), this.LA(2)];
      if (this.next(T.Newline)) {
        this.SKIP_TOKEN();
        continue;
      }
      try {
        nodes.push(this.SUBRULE9(rule));
        if (atEnd() || this.next(T.Newline)) continue;
        if (this.next(T.Comma) && insideBraces) {
          this.SKIP_TOKEN();
          continue;
        }
        this.complain("the end of the line", this.LA(1), formOf(first.image, second.image));
      } catch (error) {
        if (!(error instanceof Error && isRecognitionException(error))) throw error;
        this.complain(error.message, this.LA(1), formOf(first.image, second.image));
      }
      this.skipStatement(insideBraces);
    }
    return nodes;
  }

  protected block<Node>(rule: ParserMethod<[], Node>, formOf: FormOf): Node[] {
    this.OPTION9(() => this.CONSUME9(T.Newline));
    this.CONSUME9(T.OpenBrace);
    const nodes = this.statements(rule, formOf);
    this.CONSUME9(T.CloseBrace);
    return nodes;
  }

  private skipStatement(insideBraces: boolean): void {
    for (let depth = 0; !this.next(EOF); this.SKIP_TOKEN()) {
      if (depth <= 0 && (this.next(T.Newline) || (insideBraces && this.next(T.CloseBrace)))) return;
      if (this.next(T.OpenBrace)) depth++;
      else if (this.next(T.CloseBrace)) depth--;
    }
  }
}
