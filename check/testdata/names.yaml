--- # each kind of name gets a suggestion
top: c
enums: {colour: [red, green]}
components:
  c:
    inputs: {request: u8}
    outputs: {answer: u8}
    vars:
      count: u8
      light: color                       ### bad-type: did you mean "colour"?
    initial: idel                        ### unknown-name: did you mean "idle"?
    states:
      idle:
        external:
          - on: reqest                   ### unknown-name: did you mean "request"?
            emit: {anwser: 1}            ### unknown-name: did you mean "answer"?
            set: {cuont: 1}              ### unknown-name: did you mean "count"?
            to: Idle                     ### unknown-name: did you mean "idle"?
          - when: coutn > 1              ### unknown-name: did you mean "count"?
          - when: elapse > 1             ### unknown-name: did you mean "elapsed"?
          - when: mim(count, 1) > 0      ### unknown-name: did you mean "min"?
          - when: present(requests)      ### unknown-name: did you mean "request"?
          - when: light == colour.gren   ### unknown-name: did you mean "green"?
          - when: light == color.red     ### unknown-name: did you mean "colour"?
          - when: light == red           ### unknown-name: write colour.red
          - when: zzz                    ### unknown-name: the names here are answer, count, light, request
          - set: {request: 1}            ### unknown-name: request is its input
--- # names in a network
top: sytsem                              ### unknown-name: did you mean "system"?
components:
  part: {params: {gain: 1}, inputs: {x: u8}, outputs: {y: u8}, states: {s: }}
  system:
    instances:
      a: {of: part, params: {gian: 2}}   ### unknown-name: did you mean "gain"?
      b: prat                            ### unknown-name: did you mean "part"?
      first: part
    couplings:
      - frist.y -> a.x                   ### unknown-name: did you mean "first"?
      - a.z -> first.x                   ### unknown-name: part has no output "z"
      - b.anything -> b.goes
      - {from: a.y, to: a.x, map: valeu} ### unknown-name: did you mean "value"?
--- # one name space in a component
components:
  c:
    params: {n: 1}
    inputs: {x: u8}
    outputs:
      x: u8                              ### duplicate: it is first defined here
      y: u8
    vars:
      y: u8
      n: u8                              ### duplicate
    let: {y: 3}                          ### duplicate
    states: {s: }
--- # a name defined twice causes nothing more
components:
  c:
    inputs: {x: u8}
    vars: {x: u8}                        ### duplicate
    states:
      s: {after: x, internal: {set: {x: x + 1}}}
--- # an index may not hide a param
components:
  part: {states: {s: }}
  c:
    params: {i: 1}
    instances: {a: {of: part, for: {i: 0..1}}}   ### duplicate
--- # an enum may not hide a type
enums: {u8: [a]}                         ### duplicate: built-in type
components: {c: {states: {s: }}}
--- # circles
components:
  c:
    params:
      p: q + 1
      q: p                               ### circular: p is defined in terms of itself
    let:
      a: a                               ### circular
      b: a + p
    states: {s: {after: b, internal: {}}}
--- # a component that contains itself
components:
  a: {instances: {inner: b}}
  b: {instances: {inner: a}}             ### circular: a contains itself: a > b > a
--- # two candidates for the top
components:
  a: {states: {s: }}
  b: {states: {s: }}                     ### no-top: any of a, b
--- # the top may be imported
imports: [lib/colours.yaml]
top: tickless
scenarios: {s: {until: 10, expect: {5: y, 10: y}}}
--- # a network that cannot be read does not make its parts candidates for the top
components:
  part: {states: {s: }}
  system:
    parts: {a: part}                     ### unknown-key
--- # words that are not reserved
enums: {value: ["null", "on", "no", min]}
components:
  present:
    params: {min: 2, s: 3, u8: 4}
    inputs: {señal: u8, "on": value}
    outputs: {Data: u8, data: value}
    vars: {"null": {type: u8, init: 9}, "True": bool, Data: u8}
    states:
      Data:
        external:
          - {when: "present(se\u00f1al) and not True", emit: {Data: "min(min, s) + u8(u8) + null + Data"}}
          - {emit: {data: "on"}}
scenarios:
  s: {until: 5, inputs: {1: {señal: 0}, 2: {on: null}}, expect: {1: {Data: 15}, 2: {data: null}}}
--- # params and lets refer to each other in any order
components:
  c:
    params: {top: half * 2, width: 3}
    let: {twice: next * 2, next: n + 1, half: 1 << width - 1}
    outputs: {y: 0..top * 4}
    vars: {n: u(width)}
    states:
      s: {after: 1, internal: {emit: {y: twice + top}, set: {n: next}}}
scenarios:
  narrow: {params: {width: 1}, until: 3, expect: {1: {y: 4}, 2: {y: 6}, 3: {y: 4}}}
  wide: {until: 2, expect: {1: {y: 10}, 2: {y: 12}}}
