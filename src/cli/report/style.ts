export const STYLE = `
:root { color-scheme: light dark; --page: #f5f6f8; --card: #fff; --text: #1b1f27; --quiet: #5a6372; --line: #dfe3e9; --warn: #b45309 }
@media (prefers-color-scheme: dark) {
  :root { --page: #101318; --card: #191d25; --text: #e6e9ef; --quiet: #9ba4b4; --line: #2c323e; --warn: #f5b04c }
}
* { box-sizing: border-box }
body { margin: 0 auto; max-width: 1200px; padding: 40px 20px; background: var(--page); color: var(--text);
  font: 15px/1.5 system-ui, sans-serif; overflow-wrap: anywhere; --lowrank-background: var(--card) }
h1 { margin: 0 0 12px; font-size: 28px; line-height: 1.2; letter-spacing: -0.01em }
h2 { margin: 0; font-size: 17px }
h3 { margin: 16px 0 6px; font-size: 14px }
p { margin: 4px 0 }
.quiet, figcaption, footer, th { color: var(--quiet) }
.quiet, figcaption, footer { font-size: 13px }
.warning { margin: 10px 0; padding-left: 10px; border-left: 3px solid var(--warn); color: var(--warn) }
main { display: grid; grid-template-columns: repeat(2, minmax(0, 1fr)); gap: 16px; margin: 24px 0 }
section { min-width: 0; padding: 18px 20px; border: 1px solid var(--line); border-radius: 10px; background: var(--card) }
section > div { margin-top: 12px }
.wide { grid-column: 1 / -1 }
@media (max-width: 860px) { section { grid-column: 1 / -1 } body { padding: 24px 12px } }
figure { margin: 0 }
.scroll { max-height: 440px; overflow: auto }
table { width: 100%; border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums; overflow-wrap: normal }
th, td { padding: 5px 10px; border-bottom: 1px solid var(--line); text-align: left; unicode-bidi: isolate }
th { position: sticky; top: 0; background: var(--card); font-weight: 500 }
.number { text-align: right; white-space: nowrap }
.range { display: flex; align-items: center; gap: 8px; white-space: nowrap }
.range svg { flex: none; width: 100px; height: 12px; stroke: var(--line) }
.range .likely { stroke: #4c84e0; stroke-width: 7; stroke-linecap: round }
.range circle { fill: #ee4b3c; stroke: none }
.pictures { display: flex; gap: 10px }
.pictures figure { flex: 1; min-width: 0 }
.pictures img { display: block; width: 100%; border-radius: 4px }
.pictures .small { image-rendering: pixelated }
.thumbnails { display: flex; flex-wrap: wrap; gap: 4px }
.thumbnails img { height: 72px; max-width: 144px; object-fit: cover; border-radius: 4px }
`;
