description: >-
  DEVStone, with its levels side by side, since a component cannot contain
  itself. Every atomic gets the input; with `chained` (HI, else LI) those of a
  level also feed each other.
tick: 1 us
top: devstone
components:
  atomic:
    inputs:  {x: event, previous: event}
    outputs: {y: event}
    states:
      passive: {external: {to: active}}
      active:  {after: 0, internal: {emit: y, to: passive}}
  starter:
    params:  {rounds: 1}
    outputs: {x: event}
    vars:    {done: u32}
    states:
      first: {after: 0, internal: [{when: rounds == 1, emit: x, to: finished}, {emit: x, set: {done: 1}, to: further}]}
      further:
        after: 1
        internal:
          - {when: done + 1 < rounds, emit: x, set: {done: done + 1}}
          - {emit: x, to: finished}
      finished:
  devstone:
    description: One event enters in each of the first `rounds` ticks. `last` has an event for each time that the end of a chain fires.
    params:  {width: 200, depth: 200, chained: true, rounds: 1}
    outputs: {y: event, last: event}
    instances:
      start:     {of: starter, params: {rounds: rounds}}
      innermost: atomic
      level:     {of: atomic, for: {d: 2..depth, w: 1..width - 1}}
    couplings:
      - start.x -> innermost.x
      - innermost.y -> y
      - {for: {d: 2..depth, w: 1..width - 1}, from: start.x, to: "level[d][w].x"}
      - {for: {d: 2..depth, w: 2..width - 1}, when: chained, from: "level[d][w - 1].y", to: "level[d][w].previous"}
      - level[depth][width - 1].y -> last
