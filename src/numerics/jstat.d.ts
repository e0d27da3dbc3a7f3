declare module 'jstat' {
  const jStat: {
    combinationln(n: number, k: number): number;
    gammaln(x: number): number;
    normal: { cdf(x: number, mean: number, std: number): number; inv(p: number, mean: number, std: number): number };
    studentt: { inv(p: number, degreesOfFreedom: number): number };
    chisquare: { inv(p: number, degreesOfFreedom: number): number };
    beta: { inv(p: number, alpha: number, beta: number): number };
  };
  export default jStat;
}
