// The published types would bring all of Node's into the page and into app, which must do without them.
declare module 'papaparse/papaparse.min.js' {
  interface Options {
    delimiter: string;
    newline: '\n' | '\r';
  }

  class Parser {
    constructor(options: Options);
    parse(text: string): { data: string[][]; errors: { code: string; row: number }[] };
  }

  const papa: { Parser: typeof Parser };
  export default papa;
}
