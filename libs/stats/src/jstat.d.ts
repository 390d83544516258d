declare module 'jstat' {
  export const jStat: {
    gammaln(x: number): number;
    beta: { inv(probability: number, alpha: number, beta: number): number };
  };
}
