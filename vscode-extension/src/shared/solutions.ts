export function isSolution(file: string): boolean {
  return /\.sln[xf]?$/i.test(file);
}
