import type { Tokens } from './tokens.ts';

export type Section =
  | 'min'
  | 'max'
  | 'rows'
  | 'bounds'
  | 'integers'
  | 'binaries'
  | 'semi-continuous'
  | 'sets'
  | 'unsupported'
  | 'end';

export interface Heading {
  readonly section: Section;
  readonly title: string;
  readonly tokenCount: number;
}

const SPELLINGS: Readonly<Record<Section, readonly string[]>> = {
  min: ['minimize', 'minimise', 'minimum', 'min'],
  max: ['maximize', 'maximise', 'maximum', 'max'],
  rows: ['subject to', 'such that', 'subjectto', 'st', 's.t.', 'st.', 's.t', 'lazy constraints', 'user cuts'],
  bounds: ['bounds', 'bound'],
  integers: ['general', 'generals', 'gen', 'integer', 'integers', 'int'],
  binaries: ['binary', 'binaries', 'bin'],
  'semi-continuous': ['semi - continuous', 'semicontinuous', 'semis', 'semi'],
  sets: ['sos', 'sos1', 'sos2'],
  unsupported: [
    'general constraints',
    'general constraint',
    'gencons',
    'genconstrs',
    'pwlobj',
    'pwl',
    'scenario',
  ],
  end: ['end'],
};

/** By first word, longest first. */
const HEADINGS = new Map<string, { section: Section; words: string[] }[]>();
for (const [section, spellings] of Object.entries(SPELLINGS) as [Section, string[]][]) {
  for (const words of spellings.map((spelling) => spelling.split(' '))) {
    const known = [...(HEADINGS.get(words[0]) ?? []), { section, words }];
    HEADINGS.set(
      words[0],
      known.sort((a, b) => b.words.length - a.words.length),
    );
  }
}

const LONGEST_WORD = Math.max(...Array.from(HEADINGS.keys(), (word) => word.length));
const OPENS_HEADING = new RegExp(`^(?:${[...HEADINGS.keys()].join('|').replaceAll('.', '\\.')})$`, 'i');

/** Words that some reader takes for syntax, so that a writer must not use them as names. */
export function isReservedWord(name: string): boolean {
  return (
    HEADINGS.has(name.toLowerCase()) ||
    /^(free|inf|infinity|nan|subject|such|lazy|user|ints|multi)$/i.test(name)
  );
}

/** The section heading that the tokens from `distance` ahead spell, if any. */
export function spelledHeading(tokens: Tokens, distance = 0): Heading | undefined {
  const first = tokens.peek(distance);
  if (first.kind !== 'name' || first.end - first.start > LONGEST_WORD) return undefined;
  if (!OPENS_HEADING.test(tokens.words.list[first.value])) return undefined;
  const found = HEADINGS.get(first.text.toLowerCase())?.find(({ words }) =>
    words.every((word, k) => tokens.peek(distance + k).text.toLowerCase() === word),
  );
  if (!found) return undefined;
  const title = found.words.map((_, k) => tokens.peek(distance + k).text).join(' ');
  return { section: found.section, title, tokenCount: found.words.length };
}

/** Whether the section is a bare list of variables. */
export function isList(section: Section): boolean {
  return section === 'integers' || section === 'binaries' || section === 'semi-continuous';
}
