description: Two instances of one statechart, of which only one sends through a delay. That one gets a copy of the machine.
tick: 1 us
top: pair
components:
  counter:
    outputs: {word: {type: u8, stream: true}}
    vars:    {n: u8, entries: u8}
    states:
      even:
        entry: {set: {entries: "entries + n"}}
        exit:  {set: {entries: "entries ^ 5"}}
        after: 2
        internal:
          - {when: "n[1]", emit: {word: entries}, set: {n: n + 1}, to: odd}
          - {set: {n: n + 3}, to: odd}
      odd:
        initial: low
        entry: {set: {entries: "entries + 1"}}
        exit:  {set: {entries: "entries + 2"}}
        after: 7
        internal: {to: even}
        states:
          low:  {after: 1, entry: {set: {n: n + entries}}, internal: [{when: "n[0]", to: even}, {to: high}]}
          high: {after: 2, exit: {set: {n: n ^ entries}}, internal: [{when: "n[2]", to: even}, {emit: {word: n}, to: odd}]}
  pair:
    outputs:   {near: {type: u8, stream: true}, far: {type: u8, stream: true}}
    instances: {a: counter, b: counter}
    couplings:
      - a.word -> near
      - {from: b.word, to: far, delay: 2}
scenarios:
  free_running: {until: 60}
