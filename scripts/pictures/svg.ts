/** A terminal's screen, with its colour codes, as a picture. Blocks and lines are shapes, so no font can spoil them. */
import stringWidth from 'string-width';

interface Pen {
  readonly colour: string;
  readonly bold: boolean;
  readonly dim: boolean;
}

const CELL = { width: 9, height: 20, baseline: 15 };
const MARGIN = 18;
const BACKGROUND = '#16191f';
const PLAIN: Pen = { colour: '#d9dee7', bold: false, dim: false };
/** SGR 30 to 37. */
const COLOURS = ['#555c68', '#f2777a', '#7ec97e', '#e8c468', '#6fa8f5', '#c792ea', '#5fc9d3', PLAIN.colour];
const EIGHTHS = '▁▂▃▄▅▆▇█';
const SHADE = '░';

/** From a cell's centre: l, r, u and d lead to its edges. */
const LINES: Record<string, string> = {
  '─': 'lr',
  '│': 'ud',
  '╭': 'rd',
  '╮': 'ld',
  '╰': 'ru',
  '╯': 'lu',
  '└': 'ru',
  '├': 'udr',
  '┤': 'udl',
};
const ARMS: Record<string, string> = {
  l: `h-${CELL.width / 2}`,
  r: `h${CELL.width / 2}`,
  u: `v-${CELL.height / 2}`,
  d: `v${CELL.height / 2}`,
};

/** A colour code, a run of one shape, a run of ASCII words, or any other character. */
const TOKEN = /\p{Cc}\[([\d;]*)m|([─-▟])\2*|[!-~]+(?: [!-~]+)*|./gu;

export function screenAsSvg(screen: string, title: string): string {
  const lines = screen.split('\n');
  const parts: string[] = [];
  let pen = PLAIN;
  let columns = 0;
  for (const [row, line] of lines.entries()) {
    let column = 0;
    for (const [text, codes] of line.matchAll(TOKEN)) {
      if (codes !== undefined) pen = codes.split(';').map(Number).reduce(withCode, pen);
      else {
        if (text !== ' ') parts.push(draw(text, column * CELL.width, row * CELL.height, pen));
        columns = Math.max(columns, (column += stringWidth(text)));
      }
    }
  }
  const [width, height] = [columns * CELL.width + 2 * MARGIN, lines.length * CELL.height + 2 * MARGIN];
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" role="img">
<title>${escaped(title)}</title>
<rect width="${width}" height="${height}" rx="8" fill="${BACKGROUND}"/>
<g transform="translate(${MARGIN} ${MARGIN})" font-family="DejaVu Sans Mono, Menlo, Consolas, monospace" font-size="15">
${parts.join('\n')}
</g>
</svg>
`;
}

function withCode(pen: Pen, code: number): Pen {
  if (code === 0) return PLAIN;
  if (code === 1) return { ...pen, bold: true };
  if (code === 2) return { ...pen, dim: true };
  if (code === 22) return { ...pen, bold: false, dim: false };
  return code >= 30 && code <= 39 ? { ...pen, colour: COLOURS[code - 30] ?? PLAIN.colour } : pen;
}

function draw(text: string, x: number, y: number, { colour, bold, dim }: Pen): string {
  const width = stringWidth(text) * CELL.width;
  const shape = text.charAt(0);
  const opacity = (dim ? 0.55 : 1) * (shape === SHADE ? 0.4 : 1);
  const faded = opacity < 1 ? ` opacity="${opacity.toFixed(2)}"` : '';
  const arms = LINES[shape];
  if (arms) {
    const centre = (cell: number): string => `M${x + (cell + 0.5) * CELL.width} ${y + CELL.height / 2}`;
    const strokes = [...text].flatMap((_, cell) => [...arms].map((arm) => centre(cell) + ARMS[arm]));
    const outline = shape === '─' ? `M${x} ${y + CELL.height / 2}h${width}` : strokes.join('');
    return `<path d="${outline}" stroke="${colour}"${faded}/>`;
  }
  if (shape === SHADE || EIGHTHS.includes(shape)) {
    const height =
      shape === SHADE ? CELL.height : (CELL.height * (EIGHTHS.indexOf(shape) + 1)) / EIGHTHS.length;
    const box = `x="${x}" y="${y + CELL.height - height}" width="${width}" height="${height}"`;
    return `<rect ${box} fill="${colour}" shape-rendering="crispEdges"${faded}/>`;
  }
  const weight = bold ? ' font-weight="bold"' : '';
  return `<text x="${x}" y="${y + CELL.baseline}" textLength="${width}" fill="${colour}"${weight}${faded}>${escaped(text)}</text>`;
}

function escaped(text: string): string {
  return text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
}
