import * as vscode from "vscode";
import { type Finding, severities, type Severity } from "../core/syntax/finding";
import { rangeOf } from "./convert";

const levels: Record<Severity, vscode.DiagnosticSeverity> = {
  error: vscode.DiagnosticSeverity.Error,
  warning: vscode.DiagnosticSeverity.Warning,
  info: vscode.DiagnosticSeverity.Information,
  hint: vscode.DiagnosticSeverity.Hint,
};

export function diagnosticOf(text: vscode.TextDocument, { code, message, span }: Finding): vscode.Diagnostic {
  const diagnostic = new vscode.Diagnostic(rangeOf(text, span), message, levels[severities[code]]);
  diagnostic.source = "odm";
  // A link to the file itself would open its Markdown source at the top; the command opens the typeset entry.
  diagnostic.code = { value: code, target: vscode.Uri.from({ scheme: "command", path: "odm.explain", query: JSON.stringify([code]) }) };
  return diagnostic;
}

export async function explain(extensionUri: vscode.Uri, code = ""): Promise<void> {
  const page = vscode.Uri.joinPath(extensionUri, "docs/diagnostics.md").with({ fragment: code });
  await vscode.commands.executeCommand("markdown.showPreviewToSide", page);
}
