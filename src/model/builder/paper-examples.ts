// The four examples of Dächert, Siddiqui, Saez-Gallego, Gabriel and Morales (2017, arXiv 1807.09340).

import { InputError } from '../errors.ts';
import type { Problem } from '../problem.ts';
import { Model } from './builder.ts';
import { sum } from './expression.ts';

/** Eq. (1): with K = 10, the penalty solution is not complementary for 2/9 < L < 2. */
export function example1(K = 10): Problem {
  if (!(K > 0 && K < Infinity)) throw new InputError('usage', `Example 1 needs a finite K > 0, not ${K}`);
  const model = new Model('example-1');
  const [x1, x2, x3, x4, x5, x6, x7] = model.variables('x', 7);
  const [y1, y2, y3] = model.variables('y', 3);
  return model
    .minimize(sum(x3, x4, x5, x6))
    .constrain(x3.minus(x4).eq(x1.minus(7)))
    .constrain(x5.minus(x6).eq(x2.minus(3)))
    .constrain(y1.eq(3))
    .constrain(sum(-4, y1, y2, y3.times(-K)).eq(0))
    .complement(y1, sum(10).minus(x1, x2), { name: 'g1' })
    .complement(y2, x7.minus(x2), { name: 'g2' })
    .complement(y3, x2.times(K), { name: 'g3' })
    .build();
}

/** Eq. (3): no L gives a complementary solution. */
export function example2(): Problem {
  const model = new Model('example-2');
  const y = model.variable('y', { upper: 4 });
  return model
    .minimize(y.times(-1))
    .complement(y, sum(10, y.times(-2)), { name: 'g' })
    .build();
}

/** Eq. (9): Theorem 4 applies with lBar = 2, but large L misses the optimum. */
export function example3(): Problem {
  const model = new Model('example-3');
  const [x1, x2, x3] = model.variables('x', 3);
  const [y1, y2] = model.variables('y', 2);
  return model
    .minimize(sum(x3, y2).times(-1))
    .constrain(x3.le(20))
    .constrain(y2.le(10))
    .complement(y1, sum(10).minus(x1, x2), { name: 'g1' })
    .complement(y2, x3.minus(x2), { name: 'g2' })
    .build();
}

/** Eq. (11): a Stackelberg leader with two Cournot followers; every L gives a complementary solution. */
export function example4(): Problem {
  const model = new Model('example-4');
  const x = model.variable('x');
  const [y1, y2] = model.variables('y', 2);
  return model
    .minimize(sum(y1, y2, x, -12).times(x))
    .complement(y1, sum(x, y1.times(2), y2, -12), { name: 'g1' })
    .complement(y2, sum(x, y1, y2.times(2), -12), { name: 'g2' })
    .build();
}
