import { darkFigureRules, darkInk, darkMuted, darkPaper, ink, muted, paper } from "./theme.js";

export const stylesheet = `
:root{--paper:${paper};--ink:${ink};--muted:${muted};--rule:#d5dae0;--wash:#f4f6f8;--link:#0b62a4;--good:#0a7350;--bad:#b83a00}
@media screen and (prefers-color-scheme:dark){
:root{--paper:${darkPaper};--ink:${darkInk};--muted:${darkMuted};--rule:#333b45;--wash:#171d26;--link:#6cb6f5;--good:#4cc79b;--bad:#ff9557}
}
${darkFigureRules}
*{box-sizing:border-box}
html{-webkit-text-size-adjust:100%}
body{margin:0;background:var(--paper);color:var(--ink);font:1.0625rem/1.6 Charter,"Bitstream Charter","Sitka Text",Cambria,Georgia,"Liberation Serif",serif}
main{max-width:47rem;margin:0 auto;padding:3rem 1rem 5rem;overflow-wrap:break-word}
h1,h2,h3,h4,h5,h6,nav,table,figcaption,.tally,.notice,.group{font-family:system-ui,-apple-system,"Segoe UI",Helvetica,Arial,sans-serif}
h1,h2,h3,h4,h5,h6{line-height:1.25;font-weight:600;margin:1.8em 0 .6em;break-after:avoid}
h1{font-size:1.9rem;margin:0 0 .5rem}
h2{font-size:1.3rem;padding-bottom:.3em;border-bottom:1px solid var(--rule)}
h3{font-size:1.08rem}
h4,h5,h6{font-size:.95rem}
a{color:var(--link);text-decoration-thickness:1px;text-underline-offset:.15em}
code,pre{font-family:ui-monospace,Menlo,Consolas,"Liberation Mono",monospace;font-size:.86em}
pre{background:var(--wash);padding:.8rem 1rem;overflow-x:auto;line-height:1.45}
pre code{font-size:1em}
blockquote{margin:1rem 0;padding:0 1rem;border-left:3px solid var(--rule);color:var(--muted)}
hr{border:0;border-top:1px solid var(--rule)}
.tally{color:var(--muted);font-size:.9rem;margin:0 0 1.2rem}
.tally a{color:inherit}
.notice{font-size:.9rem;padding:.6rem 1rem;border-left:4px solid var(--bad);background:var(--wash)}
.unreadable,.fails,.tally.fails{color:var(--bad)}
.holds{color:var(--good)}
.verdict{font-weight:600;white-space:nowrap}
.group{font-size:.85rem;color:var(--muted);margin:1.1rem 0 0;break-after:avoid}
.lead{break-after:avoid}
.group strong{color:var(--ink);font-weight:600}
nav{font-size:.85rem;line-height:1.35;margin:1.5rem 0 2rem}
nav p{font-weight:600;margin:0 0 .4rem}
nav ul{list-style:none;margin:0;padding:0}
nav li{margin:.35rem 0}
nav .level-2~.level-3{padding-left:1rem}
nav a{text-decoration:none}
.scroll{overflow-x:auto;overflow-y:hidden}
@media screen{
.scroll{background:linear-gradient(var(--paper) 0 0) 100%/1rem 100% no-repeat local,linear-gradient(to left,#8886,#8880) 100%/.7rem calc(100% - 4px) no-repeat}
}
figure{margin:1.8rem 0}
figcaption{font-size:.85rem;line-height:1.45;margin:.45rem 0;color:var(--muted)}
figcaption strong{color:var(--ink);font-weight:600}
svg.hamlet{display:block;max-width:100%;height:auto;margin:0 auto}
.pair{display:grid;grid-template-columns:repeat(2,minmax(0,1fr));column-gap:1rem;margin:1.8rem 0}
.pair figure{margin:0;display:grid;grid-row:span 2;grid-template-rows:subgrid;min-width:0}
table{border-collapse:collapse;font-size:.85rem;line-height:1.4;font-variant-numeric:tabular-nums;border-block:1.5px solid var(--ink);min-width:50%}
th,td{padding:.32rem .65rem;text-align:left;vertical-align:baseline}
th{font-weight:600;border-bottom:1px solid var(--ink);vertical-align:bottom}
table:has(th:nth-child(7)){font-size:.78rem}
table:has(th:nth-child(7)) :is(th,td){padding-inline:.4rem}
tbody tr:nth-child(even){background:var(--wash)}
.number{text-align:right}
td.number{white-space:nowrap}
.listing{margin:1.2rem 0}
.listing table{width:100%}
.listing td+td code{overflow-wrap:anywhere;color:var(--muted)}
.verdicts th:first-child{width:21%}
.verdicts th:last-child{width:34%}
math{font-family:"Latin Modern Math","STIX Two Math","Cambria Math","Noto Sans Math",math;font-style:normal;line-height:normal}
td math{font-size:1.15em}
main>:is(p,ul,ol,blockquote):has(math){overflow:auto hidden}
.scroll>math{width:max-content;margin:0 auto;padding:.6rem .2rem}
.group+.scroll>math{margin-left:1rem;padding-block:.3rem}
.tml-right{text-align:right;text-align:-webkit-right}
.tml-left{text-align:left;text-align:-webkit-left}
.tml-jot>mtr>mtd{padding-block:.55ex}
.tml-sml-pad,.tml-med-pad,.tml-lrg-pad{padding-left:.08em}
@supports not (-moz-appearance:none){
:is(msub,msup,msubsup)>mrow:not(:first-child)>mo:not([fence],[separator],[form],:first-child){margin-inline:-.16em}
}
.group math{font-size:1.2em}
.tml-overline{border-top:.065em solid;padding-top:.1em}
.tml-underline{border-bottom:.065em solid;padding-bottom:.1em}
@media screen and (min-width:78rem){
nav{position:fixed;top:3.4rem;left:calc(50% - 38rem);width:13rem;max-height:calc(100vh - 5rem);overflow-y:auto;margin:0}
}
@media screen and (max-width:34rem){
body{font-size:1rem}
main{padding-top:1.5rem}
h1{font-size:1.5rem}
table{font-size:.78rem}
th,td{padding-inline:.3rem}
td.number{white-space:normal}
.pair{grid-template-columns:minmax(0,1fr)}
.pair figure+figure{margin-top:1.5rem}
.verdict{white-space:normal}
.group+.scroll>math{margin-left:0;font-size:.9em}
svg.full text{font-size:16px}
svg.diagram{max-width:none}
}
@page{margin:20mm 18mm}
@media print{
html{font-size:10pt}
main{max-width:none;padding:0}
a{color:inherit;text-decoration:none}
.scroll{overflow:visible}
.figure,.pair,tr,math,nav{break-inside:avoid}
figcaption:first-child{break-after:avoid}
svg.hamlet{max-height:220mm}
pre{white-space:pre-wrap}
}
`;
