import { randomIndex } from '@hedgeset/stats';
import { range } from './random-spaces';

/** Rows of equally common classes, whose true logit stands out of the noise by `signal`. */
export function fadingRows(count, signal, random, classes = 5) {
  const normal = () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
  return range(count).map(() => {
    const label = randomIndex(classes, random);
    const odds = range(classes).map((k) => Math.exp(2 * (normal() + (k === label ? signal : 0))));
    const total = odds.reduce((a, b) => a + b);
    return { scores: odds.map((each) => each / total), label };
  });
}
