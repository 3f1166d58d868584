// The style sheet and the script of the report. They are inlined, so that the page is one file.

export const STYLE = `
body { margin: 0 auto; padding: 1.5rem 1rem 4rem; max-width: 66rem; color: #1a1a1a; background: white;
  font: 16px/1.5 Helvetica, Arial, sans-serif; overflow-wrap: anywhere; }
h1 { margin: 0; font-size: 1.7rem; line-height: 1.2; }
h2 { margin: 2.5rem 0 0.75rem; padding-bottom: 0.25rem; border-bottom: 1px solid #ccc; font-size: 1.25rem; }
h3 { margin: 1.75rem 0 0.4rem; font-size: 1rem; }
p { margin: 0.4rem 0; }
ul { padding-left: 1.2rem; }
li { margin: 0.45rem 0; }
code { font-size: 0.95em; }
a { color: #005a8d; }
nav { display: flex; flex-wrap: wrap; gap: 0 1.1rem; }
.note, figcaption { color: #555; font-size: 0.875rem; }
.alert { margin: 0.75rem 0; padding: 0.5rem 0.75rem; border-left: 4px solid #d55e00; background: #fdf0e6; }
.figures { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(100%, 24rem), 1fr)); gap: 2rem; margin-top: 1.25rem; }
figure { margin: 0; max-width: 34rem; break-inside: avoid; }
figure > svg { display: block; width: 100%; height: auto; }
figcaption { padding: 0.25rem 0.25rem 0; }
.scroll { max-height: 34rem; overflow: auto; }
table { border-collapse: separate; border-spacing: 0; font-size: 0.85rem; font-variant-numeric: tabular-nums; }
th, td { padding: 0.2rem 0.6rem; text-align: left; vertical-align: top; white-space: nowrap; overflow-wrap: normal; }
tbody tr:last-child td { border-bottom: 1px solid #e6e6e6; }
thead { position: sticky; top: 0; background: white; }
thead tr:first-child th { border-top: 2px solid; }
thead tr:last-child th { border-bottom: 1px solid; vertical-align: bottom; white-space: normal; }
th[scope="colgroup"] { text-align: center; background: linear-gradient(#999, #999) bottom / calc(100% - 1.2rem) 1px no-repeat; }
.remark div { position: sticky; left: 0.6rem; max-width: min(60rem, 100vw - 4rem); color: #555; white-space: normal; overflow-wrap: anywhere; }
.answer { font-size: 1.4rem; font-weight: bold; line-height: 1.3; }
.alert h3, .alert ul { margin: 0; }
.lbar { font: italic 1.05em serif; text-decoration: overline; }
.number { text-align: right; }
#findings td:last-child { min-width: 18rem; white-space: normal; }
.contradicted { background: #fdf0e6; }
.contradicted td:first-child { box-shadow: inset 4px 0 #d55e00; }
th button { padding: 0; border: 0; background: none; color: inherit; font: inherit; text-align: inherit; cursor: pointer; }
th button::after { content: "\\a0↕"; color: #767676; }
th[aria-sort="ascending"] button::after { content: " ↑"; color: inherit; }
th[aria-sort="descending"] button::after { content: " ↓"; color: inherit; }
dl { display: grid; grid-template-columns: max-content 1fr; gap: 0.2rem 1.25rem; font-size: 0.9rem; }
dt { color: #555; }
dd { margin: 0; }
@media print { .scroll { max-height: none; overflow: visible; } nav { display: none; } }
`;

/** Sorts by a column. Contradictions stay on top and empty cells at the bottom, in either direction. */
export const SCRIPT = `
const collator = new Intl.Collator('en', { numeric: true });
for (const button of document.querySelectorAll('th button')) {
  button.addEventListener('click', () => {
    const heading = button.closest('th');
    const table = heading.closest('table');
    const direction = heading.ariaSort === 'ascending' ? -1 : 1;
    for (const other of heading.parentElement.cells) other.removeAttribute('aria-sort');
    heading.ariaSort = direction > 0 ? 'ascending' : 'descending';
    const compare = heading.classList.contains('number') ? (a, b) => a - b : collator.compare;
    const rows = [...table.tBodies].map((body) => ({
      body,
      text: body.rows[0].cells[heading.cellIndex].textContent,
      isTop: body.rows[0].classList.contains('contradicted'),
    }));
    rows.sort((a, b) => b.isTop - a.isTop || !a.text - !b.text || direction * compare(a.text, b.text));
    table.append(...rows.map(({ body }) => body));
  });
}
`;
