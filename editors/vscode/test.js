// Holds the grammar to every spec in the repository: no construct runs on, and each part has its scope.
const assert = require("node:assert");
const { execFileSync } = require("node:child_process");
const { readFileSync } = require("node:fs");
const oniguruma = require("vscode-oniguruma");
const textmate = require("vscode-textmate");

/** The scopes of each token of a text, with its own text and its line. */
function scan(grammar, text) {
  let stack = textmate.INITIAL;
  return text.split(/\r?\n/).flatMap((line) => {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, stack);
    stack = ruleStack;
    return tokens.map((token) => ({ line, text: line.slice(token.startIndex, token.endIndex), scopes: token.scopes.join(" ") }));
  });
}

async function main() {
  await oniguruma.loadWASM(readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm")).buffer);
  const own = JSON.parse(readFileSync(`${__dirname}/syntaxes/lexgen.tmLanguage.json`, "utf8"));
  const rust = { scopeName: "source.rust", patterns: [{ name: "keyword.other.rust", match: "\\b(?:fn|let)\\b" }] };
  const registry = new textmate.Registry({
    onigLib: Promise.resolve(oniguruma),
    loadGrammar: async (scope) => (scope === own.scopeName ? own : rust),
  });
  const grammar = await registry.loadGrammar(own.scopeName);

  const sample = scan(grammar, 'D [0-9] // c\n%x M\n%%\n<M>{D}+"{" => Int, push(M) { let a = "}"; }\n%%\nfn f() {}');
  const expected = { D: "entity.name.constant", "// c": "comment", "<M>": "mode", "{D}": "variable", Int: "entity.name.type", let: "keyword.other.rust", fn: "meta.embedded.rust" };
  for (const [text, scope] of Object.entries(expected)) {
    assert.ok(sample.find((token) => token.text === text)?.scopes.includes(scope), `${text} is no ${scope}`);
  }

  const root = `${__dirname}/../..`;
  const paths = execFileSync("git", ["ls-files", "*.lex"], { cwd: root, encoding: "utf8" }).trim().split("\n");
  for (const path of paths) {
    const text = readFileSync(`${root}/${path}`, "utf8");
    const tokens = scan(grammar, `${text}\n%%\nfn last() {}`);
    const sections = tokens.filter((token) => token.scopes.includes("keyword.control.section"));
    assert.strictEqual(sections.length, Math.min(2, text.split(/^\s*%%/m).length), path);
    assert.ok(sections.every((token) => !/meta\.rule|string|comment/.test(token.scopes)), path);
  }
  console.log(`${paths.length} specs`);
}

main();
