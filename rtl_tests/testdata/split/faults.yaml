description: Two instances that can fault in any phase of one microstep, or one after the other.
tick: 1 us
top: faults
components:
  early:
    inputs:  {plan: u4}
    outputs: {y: 0..1}
    vars:    {how: u2, n: 0..1}
    invariants: [n == 0]
    states:
      idle:
        external: {set: {how: plan}, to: armed}
      armed:
        after: 5
        internal: {emit: {y: 2 if how == 1 else 1}, to: idle}
  late:
    inputs:  {plan: u4, x: 0..1}
    outputs: {y: 0..1}
    vars:    {how: u2, n: 0..1}
    invariants: [n == 0]
    states:
      idle:
        external: {on: plan, set: {how: plan >> 2}, to: armed}
      armed:
        after: 5
        confluent:
          - set: {n: 2 if how == 2 else 1 if how == 3 else 0}
            to: idle
        internal: {to: idle}
  faults:
    inputs:  {a: u4, b: u4}
    outputs: {y: 0..1, z: 0..1}
    instances: {first: early, second: late, third: early, fourth: late}
    couplings:
      - a -> first.plan, second.plan
      - b -> third.plan, fourth.plan
      - first.y -> second.x
      - third.y -> fourth.x
      - {from: first.y, to: y, delay: 200}
      - {from: third.y, to: z, delay: 200}
