/** Whether a TypeScript program that compiles against one entry point compiles against another. */
import ts from 'typescript';

/** The exports of `before` that `after` lacks, or gives a type that cannot stand in for the old one. */
export function brokenExports(before: string, after: string): string[] {
  const { options } = ts.convertCompilerOptionsFromJson(
    { target: 'ES2023', lib: ['ES2023'], module: 'NodeNext', types: ['node'], strict: true },
    '.',
  );
  const program = ts.createProgram([before, after], options);
  const checker = program.getTypeChecker();
  const target = (symbol: ts.Symbol) =>
    symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;

  function compare(oldModule: ts.Symbol, newModule: ts.Symbol, prefix: string): string[] {
    return checker.getExportsOfModule(oldModule).flatMap((exported) => {
      const name = prefix + exported.name;
      const found = checker.tryGetMemberInModuleExports(exported.name, newModule);
      if (!found) return [`${name} is gone`];
      const [was, is] = [target(exported), target(found)];
      if (was.flags & ts.SymbolFlags.Module) return compare(was, is, `${name}.`);
      if (!(was.flags & ts.SymbolFlags.Value)) return [];
      const fits = checker.isTypeAssignableTo(checker.getTypeOfSymbol(is), checker.getTypeOfSymbol(was));
      return fits ? [] : [`${name} has another type`];
    });
  }

  const moduleAt = (path: string) => checker.getSymbolAtLocation(program.getSourceFile(path)!)!;
  return compare(moduleAt(before), moduleAt(after), '');
}
