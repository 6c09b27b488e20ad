--- # a join whose inputs come in different microsteps
components:
  double: {inputs: {x: u8}, outputs: {y: u8}, states: {run: {external: {emit: {y: 2 * x}}}}}
  adder:
    inputs: {a: u8, b: u8}
    outputs: {y: u8}
    states: {run: {external: {on: [a, b], emit: {y: a + b}}}}  ### dead-rule: a comes in microstep 0, and b in microstep 1
  triple:
    inputs:  {x: u8}
    outputs: {y: u8}
    instances: {d: double, s: adder, follower: double}
    couplings: ["x -> d.x, s.a", d.y -> s.b, s.y -> follower.x, follower.y -> y]
scenarios: {five: {until: 2, inputs: {1: {x: 5}}, expect: {}}}
--- # the same delay on both couplings mends it
imports: [lib/parts.yaml]
components:
  triple:
    inputs:  {x: u8}
    outputs: {y: u8}
    instances: {d: echo, s: sum}
    couplings: [x -> d.x, {from: x, to: s.a, delay: 1}, {from: d.y, to: s.b, delay: 1}, s.y -> y]
scenarios: {five: {until: 2, inputs: {1: {x: 5}}, expect: {2: {y: 10}}}}
--- # a join by present, in a Classic design
imports: [lib/parts.yaml]
components:
  both:
    inputs: {a: u8, b: u8}
    states: {s: {external: {on: a, when: present(b)}}}  ### dead-rule: a comes in microstep 0, and b in microstep 1
  c:
    inputs: {x: u8}
    instances: {e: echo, j: both}
    couplings: ["x -> e.x, j.a", e.y -> j.b]
    select: []
--- # in a Classic design a timeout may wait for any microstep
imports: [lib/parts.yaml]
components:
  beat: {outputs: {y: u8}, states: {s: {after: 1, internal: {emit: {y: 1}}}}}
  c:
    outputs: {y: u8}
    instances: {first: beat, second: beat, e: echo, s: sum}
    couplings: [first.y -> e.x, e.y -> s.a, second.y -> s.b, s.y -> y]
    select: []
scenarios: {s: {until: 1, expect: {1: {y: 2}}}}
--- # a confluent rule whose input comes after the timeout
components:
  source:
    inputs:  {ready: event}
    outputs: {word: u8}
    vars:    {n: u8}
    states:
      offering:
        after: 1
        internal: {emit: {word: n}}
        confluent: [{on: ready, emit: {word: n}, set: {n: n + 1}}]  ### dead-rule: ready comes in microstep 2, and offering times out in microstep 0
  sink:
    inputs:  {word: u8}
    outputs: {ready: event, taken: u8}
    states: {open: {external: {emit: {ready, taken: word}}}}
  pair:
    outputs: {taken: u8}
    instances: {a: source, b: sink}
    couplings: [a.word -> b.word, b.ready -> a.ready, b.taken -> taken]
--- # a rule that fires in one instance is not dead
imports: [lib/parts.yaml]
components:
  c:
    inputs: {x: u8}
    instances: {e: echo, late: sum, in_time: sum}
    couplings: ["x -> e.x, late.a, in_time.a, in_time.b", e.y -> late.b]
--- # nor is one that fires with the params of a scenario
imports: [lib/parts.yaml]
components:
  c:
    params: {direct: false}
    inputs: {x: u8}
    instances: {e: echo, s: sum}
    couplings: ["x -> e.x, s.a", {when: direct, from: x, to: s.b}, {when: not direct, from: e.y, to: s.b}]
scenarios: {s: {params: {direct: true}, until: 1}}
--- # nor one that fires under another of its aliases
components:
  c:
    inputs: {x: event}
    states:
      idle: {external: &restart {on: x, to: blink}}
      blink: {after: 1, internal: {to: idle}, external: *restart}
--- # an imported join that loses its inputs
imports: [lib/parts.yaml]  ### dead-rule: a comes in microstep 0, and b in microstep 1
components:
  c:
    inputs: {x: u8}
    instances: {e: echo, s: sum}
    couplings: ["x -> e.x, s.a", e.y -> s.b]
--- # imported parts provide for other surroundings
imports: [lib/parts.yaml, std/fifo, std/merge, std/timer]
components:
  c:
    inputs: {x: u8}
    instances:
      e: echo
      n: counter   ### unconnected-input
      f: fifo
      m: merge
      t: timer     ### unconnected-input
    couplings: ["x -> e.x, n.up, f.put, m.a, t.start", "e.y -> n.down, f.get, m.b"]
--- # inputs that never have an event
components:
  mute: {outputs: {y: event}, states: {s: }}
  part:
    inputs: {a: event, b: event}
    states:
      s:
        external:
          - on: a    ### dead-rule: nothing drives p.a
          - on: b    ### dead-rule: p.b never has an event, since no rule emits on m.y
  c:
    instances: {m: mute, p: part}  ### unconnected-input
    couplings: [m.y -> p.b]
--- # a source that a param switches off
components:
  beat:
    params: {enabled: false}
    outputs: {y: event}
    states: {s: {after: 1, internal: [{when: enabled, emit: y}, {}]}}
  part: {inputs: {x: event}, states: {s: {external: {on: x}}}}
  c: {instances: {b: beat, p: part}, couplings: [b.y -> p.x]}
--- # a loop that nothing starts
components:
  player:
    inputs: {ball: event}
    outputs: {back: event}
    states:
      waiting: {external: {to: hitting}}  ### dead-rule: a loop that nothing starts
      hitting: {after: 0, internal: {emit: back, to: waiting}}
  watcher: {inputs: {ball: event}, states: {s: {external: {on: ball}}}}
  c:
    instances: {w: watcher, a: player, b: player}
    couplings: [{from: a.back, to: [b.ball, w.ball], delay: 1}, b.back -> a.ball]
--- # states that are too short for their external rules
components:
  c:
    inputs: {go: event, a: event, b: event, d: event}
    states:
      idle: {external: {on: go, to: at_once}}
      at_once:
        after: 0
        internal: {to: brief}
        external: {on: a}       ### dead-rule: a comes in microstep 0, and at_once lasts only for microstep 1
      brief:
        after: 1
        internal: {to: deaf}
        external: {on: b}       ### dead-rule: internal-first leaves it to the next state
      deaf:
        after: 1
        confluent: internal-only
        internal: {to: hearing}
        external: {on: d}
      hearing:
        after: 1
        confluent: external-only
        internal: {to: idle}
        external: {on: a, to: idle}
--- # confluent rules hide the external ones of a state that lasts a tick
components:
  c:
    inputs: {go: event, stop: event}
    states:
      idle: {external: {on: go, to: brief}}
      brief:
        after: 1
        internal: {to: idle}
        confluent: {on: go}
        external: {on: stop}    ### dead-rule: only its confluent rules are tried
--- # confluent rules of a component that no state uses
components:
  untimed:
    inputs: {x: event}
    confluent: {on: x}          ### dead-rule: no state that has a timeout
    states: {s: }
  overridden:
    inputs: {x: event}
    confluent: {on: x}          ### shadowed-rule: every state has a "confluent" of its own
    states: {s: {after: 1, internal: {}, confluent: internal-only}}
  c: {inputs: {x: event}, instances: {a: untimed, b: overridden}, couplings: ["x -> a.x, b.x"]}
--- # an input that always comes with that of an earlier rule
components:
  part:
    inputs: {a: event, b: event}
    states:
      s:
        external:
          - on: a
          - on: b   ### dead-rule: b always comes together with a ### simultaneous-inputs
  c: {inputs: {x: event}, instances: {p: part}, couplings: ["x -> p.a, p.b"]}
--- # rules for each input alone, where the two have one source
components:
  part:
    inputs: {a: event, b: event}
    states:
      s:
        external:
          - on: [a, b]
          - on: a   ### dead-rule: a always comes together with b
          - on: b   ### dead-rule: b always comes together with a
  c: {inputs: {x: event}, instances: {p: part}, couplings: ["x -> p.a, p.b"]}
--- # an imported part has those rules for other surroundings
imports: [lib/parts.yaml]
components:
  c: {inputs: {x: u8}, instances: {n: counter}, couplings: ["x -> n.up, n.down, n.step"]}
--- # guards that the stored values decide
components:
  c:
    inputs: {x: event}
    vars: {armed: bool, n: u8}
    states:
      s:
        external:
          - when: armed                  ### dead-rule: its guard is never true, since in the state s, armed is always false
          - when: n == 9                 ### dead-rule: n stays within 0..3
          - {when: n < 3, set: {n: n + 1}}
          - {when: n <= 3, set: {n: 0}}
          - {set: {n: 1}}                ### dead-rule: an earlier rule always matches first, since
--- # guards that params decide, also through variables and timeouts
components:
  c:
    params: {enabled: false, most: 3, period: 5}
    inputs: {x: event}
    vars: {on: {type: bool, init: enabled}, n: u8, forgotten: bool}
    states:
      s:
        after: period
        internal: {}
        external:
          - when: forgotten              ### dead-rule
          - when: on
          - when: n == 9
          - {when: n < most, set: {n: n + 1}}
          - {on: x}
          - when: enabled                ### dead-rule: an earlier rule always matches first
--- # an error in another scenario's design may hide where the rule fires
imports: [lib/parts.yaml]
components:
  c:
    params: {wait: 1}
    inputs: {x: u8}
    instances: {e: echo, s: sum}
    couplings: [x -> e.x, {from: x, to: s.a, delay: wait}, e.y -> s.b]  ### bad-coupling
scenarios: {s: {params: {wait: 0}, until: 1}}
--- # two timeouts, as the help for a list of them says
tick: 100 ms
components:
  c:
    params: {period: 1 s}
    outputs: {blink: event, done: event}
    vars: {left: {type: 0..3.5 s, init: 3.5 s}}
    states:
      a:
        after: min(period, left)
        internal: [{when: left > period, emit: blink, set: {left: left - period}}, {emit: done, to: b}]
      b:
scenarios: {s: {until: 9 s, expect: {1 s: blink, 2 s: blink, 3 s: blink, 3.5 s: done}}}
