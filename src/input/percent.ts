export function percent(share: number, decimals = 1): string {
  return `${(100 * share).toFixed(decimals)}%`;
}
