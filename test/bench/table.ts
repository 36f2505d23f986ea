/** As Markdown, ready for the docs. */
export function printTable(head: string[], rows: (string | number)[][]): void {
  const lines = [head, head.map(() => '---'), ...rows].map(cells => `| ${cells.join(' | ')} |`);
  console.log(`\n${lines.join('\n')}\n`);
}
