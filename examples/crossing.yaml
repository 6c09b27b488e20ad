syndevs: 1
description: >-
  A pedestrian crossing with a push button. It shows pins, timeouts of seconds,
  and a handshake that keeps cars and people from having green together.
tick: 1 ms
clock: 12 MHz
top: crossing

components:
  call_button:
    description: Remembers a press, and asks the cars to stop once they have had their turn.
    params: {gap: 30 s}  # from the start of one walk to the next request, at least
    inputs:
      pressed: {type: bool, description: The button's level. Bounces do no harm.}
      served:  {type: event, description: The people may walk now.}
    outputs:
      request: event
      lamp:    {type: bool, description: Lit from the press until the walk starts.}
    vars: {called: bool}
    states:
      ready:
        external: {on: pressed, when: pressed, emit: {request, lamp: true}, to: waiting}
      waiting:
        external: {on: served, emit: {lamp: false}, set: {called: false}, to: holding}
      holding:
        after: gap
        internal:
          - {when: called, emit: request, to: waiting}
          - {to: ready}
        # Without "to" the timer keeps running.
        external: {on: pressed, when: pressed and not called, emit: {lamp: true}, set: {called: true}}

  car_light:
    description: Stops the cars on request, and holds them until the road is clear.
    params: {amber_time: 3 s, stopping_time: 2 s, starting_time: 1 s}
    inputs: {request: event, clear: event}
    outputs: {red: bool, amber: bool, green: bool, stopped: event}
    states:
      green:
        external: {on: request, emit: {green: false, amber: true}, to: amber}
      amber:
        after: amber_time
        internal: {emit: {amber: false, red: true}, to: stopping}
      stopping:
        description: Red for everyone, while the last car leaves.
        after: stopping_time
        internal: {emit: stopped, to: red}
      red:
        external: {on: clear, emit: {amber: true}, to: starting}
      starting:
        description: Red and amber together.
        after: starting_time
        internal: {emit: {red: false, amber: false, green: true}, to: green}

  people_light:
    description: Lets people walk once the cars stand, and says when the road is clear.
    params: {walk_time: 8 s, clearing_time: 5 s}
    inputs: {stopped: event}
    outputs: {red: bool, green: bool, clear: event}
    states:
      wait:
        external: {on: stopped, emit: {red: false, green: true}, to: walk}
      walk:
        after: walk_time
        internal: {emit: {green: false, red: true}, to: clearing}
      clearing:
        description: Red for everyone, while the last person crosses.
        after: clearing_time
        internal: {emit: clear, to: wait}

  crossing:
    params: {walk_time: 8 s, clearing_time: 5 s, starting_time: 1 s, least_green: 20 s}
    inputs:
      button: {type: bool, pin: true}
    outputs:
      cars_red:     {type: bool, pin: true}
      cars_amber:   {type: bool, pin: true}
      cars_green:   {type: bool, pin: true, init: true}
      people_red:   {type: bool, pin: true, init: true}
      people_green: {type: bool, pin: true}
      wait_lamp:    {type: bool, pin: true}
    instances:
      call:   {of: call_button, params: {gap: walk_time + clearing_time + starting_time + least_green}}
      cars:   {of: car_light, params: {starting_time: starting_time}}
      people: {of: people_light, params: {walk_time: walk_time, clearing_time: clearing_time}}
    couplings:
      - button -> call.pressed
      - call.request -> cars.request
      # The handshake. Each light turns green only after word from the other.
      - cars.stopped -> people.stopped, call.served
      - people.clear -> cars.clear
      - cars.red -> cars_red
      - cars.amber -> cars_amber
      - cars.green -> cars_green
      - people.red -> people_red
      - people.green -> people_green
      - call.lamp -> wait_lamp

scenarios:
  one_person:
    description: A press that bounces gives one walk.
    until: 60 s
    inputs:
      2 s:     {button: true}
      2002 ms: {button: false}
      2005 ms: {button: true}
      2.3 s:   {button: false}
    expect:
      2 s:  {cars_amber: true, cars_green: false, wait_lamp: true}
      5 s:  {cars_red: true, cars_amber: false}
      7 s:  {people_red: false, people_green: true, wait_lamp: false}
      15 s: {people_red: true, people_green: false}
      20 s: {cars_amber: true}
      21 s: {cars_red: false, cars_amber: false, cars_green: true}

  cars_get_their_turn:
    description: A second press is remembered until the cars have had 20 s of green.
    until: 50 s
    inputs:
      2 s:  {button: true}
      3 s:  {button: false}
      17 s: {button: true}
      18 s: {button: false}
    expect:
      2 s:  {cars_amber: true, cars_green: false, wait_lamp: true}
      5 s:  {cars_red: true, cars_amber: false}
      7 s:  {people_red: false, people_green: true, wait_lamp: false}
      15 s: {people_red: true, people_green: false}
      17 s: {wait_lamp: true}
      20 s: {cars_amber: true}
      21 s: {cars_red: false, cars_amber: false, cars_green: true}
      41 s: {cars_amber: true, cars_green: false}
      44 s: {cars_red: true, cars_amber: false}
      46 s: {people_red: false, people_green: true, wait_lamp: false}
