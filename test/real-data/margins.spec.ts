import { marginFigures } from '../support/margin-figures';

it("gives small sets with believable masses from an SVM's margins", async () => {
  expect((await marginFigures(2)).filter(({ holds }) => !holds)).toEqual([]);
}, 600_000);
