// Starts `lexgen lsp` for .lex files, and for flex files whatever language they are shown in.
const { workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

/** @type {LanguageClient | undefined} */
let client;

exports.activate = () => {
  const server = { command: workspace.getConfiguration("lexgen").get("path"), args: ["lsp"] };
  const documentSelector = [{ language: "lexgen" }, { scheme: "file", pattern: "**/*.l" }];
  client = new LanguageClient("lexgen", "lexgen", server, { documentSelector });
  return client.start();
};

exports.deactivate = () => client?.stop();
