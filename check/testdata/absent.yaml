--- # a pin that is read as a level
components:
  sampler:
    inputs: {sck: {type: bool, pin: true}, data: {type: bool, pin: true}}
    outputs: {bit: bool}
    states:
      run:
        external: {on: sck, when: sck, emit: {bit: data}}  ### absent-input: the pin data has an event only when it changes, and otherwise reads as false
scenarios:
  data_is_high: {until: 10, inputs: {2: {data: true}, 5: {sck: true}}, expect: {5: {bit: false}}}
--- # the same, as the help mends it
components:
  sampler:
    inputs: {sck: {type: bool, pin: true}, data: {type: bool, pin: true}}
    outputs: {bit: bool}
    vars: {last_data: bool}
    states:
      run:
        external:
          - {on: sck, when: sck, emit: {bit: &level data if present(data) else last_data}, set: {last_data: *level}}
          - {set: {last_data: *level}}
scenarios:
  data_is_high: {until: 10, inputs: {2: {data: true}, 5: {sck: true}}, expect: {5: {bit: true}}}
--- # a guard that joins the levels of pins, behind a coupling
components:
  gate:
    inputs: {a: bool, b: bool, tick: event}
    states:
      both:    {external: {when: a and b, to: enabled}}             ### absent-input: the pin a ### absent-input: the pin b
      enabled: {external: {when: a and present(tick), to: rising}}  ### absent-input: the pin a
      rising:  {external: {when: a, to: asked}}
      asked:   {external: [{when: not present(a)}, {when: a and b}]}  ### absent-input: the pin b
  c:
    inputs: {a: {type: bool, pin: true}, b: {type: bool, pin: true}, tick: event}
    instances: {g: gate}
    couplings: [a -> g.a, b -> g.b, tick -> g.tick]
--- # reads that nothing guards
enums: {colour: [red, green]}
components:
  c:
    inputs: {a: u8, b: 3..9, light: colour}
    outputs: {y: u8, z: bool}
    states:
      guard:  {external: {on: a, when: b > 4, emit: {y: b}, to: twice}}        ### absent-input: b may have no event here, and then reads as 3
      twice:  {external: {on: a, emit: {y: b + b, z: b > 5}, to: branch}}      ### absent-input
      branch: {external: {emit: {y: 0 if present(a) else a}, to: third}}       ### absent-input: a may
      third:  {external: {emit: {y: a if present(a) else b}, to: either}}      ### absent-input: b may
      either: {external: {when: present(a) or present(b), emit: {y: a}, to: member}}  ### absent-input
      member: {external: {on: a, emit: {z: light == colour.green}}}            ### absent-input: reads as red
--- # reads that the rules guard
components:
  c:
    inputs: {a: u8, b: u8, d: u8}
    outputs: {y: u8, valid: bool}
    vars: {n: u8}
    states:
      listed: {external: {on: [a, b], emit: {y: a + b}, to: asked}}
      asked:  {external: {when: present(a) and a < 5, emit: {y: b if present(b) else a}, to: either}}
      either: {external: {when: present(a) or present(b), emit: {y: a if present(a) else b}, to: last}}
      last:   {external: [{when: present(a)}, {when: present(b)}, {emit: {y: d}, to: denied}]}
      denied: {external: [{when: not present(a)}, {emit: {y: a}, to: picked}]}
      picked: {external: {when: a == 3, emit: {y: a}, to: passed}}
      passed: {external: {on: b, emit: {y: a, valid: present(a)}, to: total}}
      total:  {external: [{on: d, emit: {y: n + a - b}, set: {n: n + a - b}}, {set: {n: n + a - b}}]}
--- # a total that does not take its input whenever it comes
components:
  c:
    inputs: {sample: event, x: u8}
    vars: {n: u8}
    states: {s: {external: {on: sample, set: {n: n + x}}}}  ### absent-input
--- # inputs that always come together
imports: [lib/parts.yaml]
components:
  reader: {inputs: {valid: event, data: u8}, vars: {n: u8}, states: {s: {external: {on: valid, set: {n: data}}}}}
  adder: {inputs: {a: u8, b: u8}, outputs: {y: u8}, states: {s: {external: {emit: {y: a + b}}}}}
  odd: {inputs: {x: u8}, outputs: {y: event}, states: {s: {external: {when: "x[0]", emit: y}}}}
  source:
    outputs: {valid: event, data: u8}
    states: {s: {after: 1, internal: {emit: {valid, data: 1}, to: t}}, t: {after: 1, internal: {emit: {data: 2}, to: s}}}
  c:
    inputs: {x: u8}
    instances: {s: source, e: echo, f: echo, o: odd, r: {of: reader, for: {i: 1..4}}, sum: adder}
    couplings:
      - x -> e.x, f.x, o.x
      - s.valid -> r[1].valid
      - s.data -> r[1].data
      - x -> r[2].valid
      - {from: x, to: "r[2].data", map: value + 1}
      - o.y -> r[3].valid
      - e.y -> r[3].data, sum.a
      - f.y -> sum.b
      - {from: x, to: "r[4].valid", delay: 1}
      - {from: e.y, to: "r[4].data", delay: 1}
--- # one instance in which they do not is enough
imports: [lib/parts.yaml]
components:
  reader:
    inputs: {valid: event, data: u8}
    vars: {n: u8}
    states: {s: {external: {on: valid, set: {n: data}}}}  ### absent-input: data always reads as 0 here: it comes in microstep 1, and the rule is tried in microstep 0
  c:
    inputs: {x: u8}
    instances: {e: echo, good: reader, bad: reader}
    couplings: ["x -> e.x, good.valid, good.data, bad.valid", e.y -> bad.data]
--- # an input that nothing drives
components:
  reader:
    inputs: {valid: event, data: u8}
    vars: {n: u8}
    states: {s: {external: {on: valid, set: {n: data}}}}  ### absent-input: r.data never has an event
  c: {inputs: {x: u8}, instances: {r: reader}, couplings: [x -> r.valid]}  ### unconnected-input
