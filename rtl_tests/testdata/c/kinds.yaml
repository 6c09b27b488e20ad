description: Instances and couplings that share functions although their constants differ, on more timers than a scan takes.
tick: 1 us
top: kinds
enums:
  mode: [up, down, hold]
components:
  worker:
    params:  {period: 1, gain: 1, way: mode.up, loud: true}
    inputs:  {x: s8, stop: event}
    outputs: {y: s32}
    vars:
      total: {type: s16, init: gain}
      steps: {type: s16, size: 3, init: [gain, 2, -gain]}
      seen:  {type: s16, size: 2, init: [period % 100, 5]}
      same:  {type: s16, size: 4, init: gain}
    states:
      idle:
        external: {on: x, set: {total: x, "seen[u1(x)]": total}, to: busy}
      busy:
        after: period
        internal:
          - when: loud
            emit:
              y: total * gain + steps[u8(total) % 3] + seen[1] + same[u2(total)] + (100 / gain if gain != 0 else 0)
            to: idle
          - {to: idle}
        external:
          - {on: stop, to: idle}
          - {when: way == mode.up, set: {total: total + elapsed}}
          - {when: way == mode.down, set: {total: total - remaining}, to: busy}
  gauge:
    description: One instance can fault, and the other cannot.
    params:  {offset: 0}
    inputs:  {x: s8}
    outputs: {y: -128..127}
    states:
      ready:
        external: {when: x == 77, emit: {y: x + offset}}
  sum:
    inputs:  {a: s32, b: s32}
    outputs: {y: s32}
    states:
      ready: {external: {emit: {y: 3 * a + b}}}
  kinds:
    inputs:  {x: s8, stop: event}
    outputs: {y: s32, safe: s8, risky: s8, quick: s32}
    instances:
      unit:
        of: worker
        for: {i: 0..11}
        params:
          period: i * i * i
          gain: i - 4
          way: mode.up if i % 3 == 0 else mode.down if i % 3 == 1 else mode.hold
          loud: i != 5
      add:  {of: sum, for: {i: 0..11}}
      tap:  {of: sum, for: {i: 0..4}}
      low:  gauge
      high: {of: gauge, params: {offset: 60}}
    couplings:
      - {for: {i: 0..11}, from: x, to: "unit[i].x", map: value * (i - 3) + i}
      - {for: {i: 0..11}, when: i % 3 != 1, from: stop, to: "unit[i].stop"}
      - {for: {i: 0..11}, from: "unit[i * 5 % 12].y", to: "add[i].a"}
      - {for: {i: 1..11}, from: "add[i - 1].y", to: "add[i].b"}
      - {for: {i: 0..4}, from: "unit[i / 2 * 2 + 2].y", to: "tap[i].a", delay: 1 + 9 * i, depth: 8 + i}
      - {for: {i: 1..4}, from: "tap[i - 1].y", to: "tap[i].b"}
      - add[11].y -> y
      - tap[4].y -> quick
      - x -> low.x, high.x
      - low.y -> safe
      - high.y -> risky
scenarios:
  until_the_fault:
    until: 4000
    inputs: {1: {x: 5}, 4: {x: -9}, 30: {x: 100}, 70: stop, 71: {x: -128}, 200: {x: 3}, 3000: {x: 77}}
