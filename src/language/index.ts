// The editor's features as plain functions of a syntax tree, offsets and the results so far.
export { format } from "../core/syntax/format";
export { type CodeAction, codeActions } from "./codeActions";
export { type CodeLens, codeLenses } from "./codeLenses";
export { type Completion, completions } from "./completions";
export { definition, occurrences } from "./definition";
export type { OdmDocument } from "./document";
export { foldingRanges } from "./folding";
export { hover, symbolicRequest } from "./hover";
export { type InlayHint, inlayHints } from "./inlayHints";
export { outline, type OutlineItem } from "./outline";
export { prepareRename, rename } from "./rename";
export { methodTemplates } from "./templates";
