syndevs: 1
description: >-
  The 10 - n component from H. G. Molter's SynDEVS (2012). It shows a timeout
  that input can restart, and a state that takes no time.
tick: 1 ns

components:
  complement:
    description: Answers n with 10 - n after 5 ns. A newer request replaces the one in work.
    inputs:  {request: 0..10}
    outputs: {answer: 0..10}
    vars:    {n: 0..10}
    states:
      wait:
        external: {on: request, set: {n: request}, to: calc}
      calc:
        after: 5 ns
        internal: {to: out}
        # "to" starts the timer again, though the state stays the same.
        external: {on: request, set: {n: request}, to: calc}
      out:
        description: Takes no time, so the answer leaves in the tick in which calc ends.
        after: 0
        internal: {emit: {answer: 10 - n}, to: wait}

scenarios:
  replaced_request:
    description: The request at 12 ns gets no answer, since another comes 3 ns later.
    until: 40 ns
    inputs:
      2 ns:  {request: 6}
      12 ns: {request: 1}
      15 ns: {request: 2}
    expect:
      7 ns:  {answer: 4}
      20 ns: {answer: 8}

  both_ends_of_the_range:
    until: 20 ns
    inputs:
      0 ns: {request: 0}
      6 ns: {request: 10}
    expect:
      5 ns:  {answer: 10}
      11 ns: {answer: 0}
