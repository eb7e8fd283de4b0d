export default function compileTemplates() {}
