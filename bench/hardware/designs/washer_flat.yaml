description: The washer of testdata/cases/charts without nested states. A count of turns stands in for the outer timer.
tick: 1 s
components:
  washer:
    inputs:  {start: event, pause: event, skip: event, stop: event}
    outputs: {locked: {type: bool, pin: true}, motor: {type: s2, pin: true}, pump: {type: bool, pin: true}, done: event}
    vars: {was: 0..2, turn: 0..2}
    states:
      idle:
        external: [{on: stop}, {on: start, emit: {locked: true, motor: -1}, set: {turn: 0}, to: left}]
      paused:
        external:
          - {on: stop, to: idle}
          - {on: start, when: was == 0, emit: {locked: true, motor: -1}, set: {turn: 0}, to: left}
          - {on: start, when: was == 1, emit: {locked: true, motor: 1}, set: {turn: 0}, to: right}
          - {on: start, emit: {locked: true, pump: true}, to: draining}
      left:
        after: 2 if turn == 2 else 4
        internal: [{when: turn == 2, emit: {motor: 0, pump: true}, to: draining}, {emit: {motor: 1}, set: {turn: turn + 1}, to: right}]
        external:
          - {on: stop, emit: {motor: 0, locked: false}, to: idle}
          - {on: skip, emit: {motor: 0, pump: true}, to: draining}
          - {on: pause, emit: {motor: 0, locked: false}, set: {was: 0}, to: paused}
      right:
        after: 2 if turn == 2 else 4
        internal: [{when: turn == 2, emit: {motor: 0, pump: true}, to: draining}, {emit: {motor: -1}, set: {turn: turn + 1}, to: left}]
        external:
          - {on: stop, emit: {motor: 0, locked: false}, to: idle}
          - {on: skip, emit: {motor: 0, pump: true}, to: draining}
          - {on: pause, emit: {motor: 0, locked: false}, set: {was: 1}, to: paused}
      draining:
        after: 3
        internal: {emit: {pump: false, locked: false, done}, to: idle}
        external:
          - {on: stop, emit: {pump: false, locked: false}, to: idle}
          - {on: pause, emit: {pump: false, locked: false}, set: {was: 2}, to: paused}
