# A lamp that stays on until 3 s after the last press of a button.

tick: 1 ms     # the step of model time
clock: 12 MHz  # the hardware clock; a tick is a whole number of its cycles
top: stair_light
imports: [std/debouncer]  # std/ is built in; any other import is a path

components:
  # A state machine. Input fires an external rule, and a timeout an internal one.
  lamp_timer:
    params:  {hold: 3 s}
    inputs:  {pressed: bool}  # other types: event, u8, s16, 0..9
    outputs: {lamp: bool}
    states:
      dark:  # the first state is the initial one; without "after" it waits forever
        external: {on: pressed, when: pressed, emit: {lamp: true}, to: lit}
      lit:
        after: hold
        internal: {emit: {lamp: false}, to: dark}
        external: {on: pressed, when: pressed, to: lit}  # "to" starts the timer again

  # A network of instances, wired port to port.
  stair_light:
    inputs:  {button: {type: bool, pin: true}}  # a pin carries a level, not events
    outputs: {lamp: {type: bool, pin: true}}
    instances:
      contact: {of: debouncer, params: {settle_time: 10 ms}}
      timer: lamp_timer
    couplings:
      - button -> contact.raw
      - contact.level -> timer.pressed
      - timer.lamp -> lamp

# Tests. "sim" runs the first, and "cosim" runs all of them on the generated code.
scenarios:
  pressed_twice:
    until: 6 s
    inputs:
      1000 ms: {button: true}
      1200 ms: {button: false}
      2000 ms: {button: true}
      2200 ms: {button: false}
    expect:  # every output, up to "until"
      1010 ms: {lamp: true}
      5010 ms: {lamp: false}
