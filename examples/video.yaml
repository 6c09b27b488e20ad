syndevs: 1
description: >-
  The timing of 640x480 video at 60 Hz, one pixel a tick. A line is sync, back
  porch, picture and front porch, and so is a frame. Both syncs are active low.
tick: 25.175 MHz
top: video

components:
  columns:
    description: Times the parts of a line, in pixels.
    params: {sync: 96, back: 48, width: 640, front: 16}
    inputs:
      row: {type: event, description: This line is part of the picture.}
    outputs: {sync_n: bool, visible: bool, x: 0..width - 1, line: event}
    vars:    {shown: bool, x: 0..width - 1}
    external: {on: row, set: {shown: true}}
    states:
      sync:
        after: sync
        internal: {emit: {sync_n: true}, to: back_porch}
      back_porch:
        after: back
        internal:
          - {when: shown, emit: {visible: true, x: 0}, set: {shown: false, x: 0}, to: picture}
          - {to: blank}
      picture:
        after: 1
        internal:
          - {when: x != width - 1, emit: {x: x + 1}, set: {x: x + 1}}
          - {emit: {visible: false}, to: front_porch}
      blank:
        after: width
        internal: {to: front_porch}
      front_porch:
        after: front
        internal: {emit: {sync_n: false, line}, to: sync}

  rows:
    description: Counts the parts of a frame, in lines.
    params: {sync: 2, back: 33, height: 480, front: 10}
    inputs:  {line: event}
    outputs: {sync_n: bool, y: 0..height - 1}
    vars:
      next: {type: 0..last, init: 1, description: The number of the line to come.}
    let:
      first_shown: sync + back
      last: sync + back + height + front - 1
    states:
      counting:
        external:
          - {when: next == last, set: {next: 0}}
          - {when: next == 0 or next == sync, emit: {sync_n: next == sync}, set: {next: next + 1}}
          - when: next >= first_shown and next < first_shown + height
            emit: {y: next - first_shown}
            set: {next: next + 1}
          - {set: {next: next + 1}}

  video:
    params: {h_sync: 96, h_back: 48, width: 640, h_front: 16, v_sync: 2, v_back: 33, height: 480, v_front: 10}
    outputs:
      hsync_n: {type: bool, pin: true}
      vsync_n: {type: bool, pin: true, description: Changes as hsync_n falls.}
      visible: {type: bool, pin: true}
      x: {type: 0..width - 1, description: "An event for each pixel. The pins follow a cycle later, as a registered colour would."}
      y: {type: 0..height - 1, description: An event at the start of each line of the picture.}
    instances:
      across: {of: columns, params: {sync: h_sync, back: h_back, width: width, front: h_front}}
      down:   {of: rows, params: {sync: v_sync, back: v_back, height: height, front: v_front}}
    couplings:
      - across.line -> down.line
      - down.y -> across.row, y
      - across.sync_n -> hsync_n
      - down.sync_n -> vsync_n
      - across.visible -> visible
      - across.x -> x

scenarios:
  first_lines:
    description: Tick 0 is the start of both sync pulses.
    until: 2400
    expect:
      96:   {hsync_n: true}
      800:  {hsync_n: false}
      896:  {hsync_n: true}
      1600: {hsync_n: false, vsync_n: true}
      1696: {hsync_n: true}
      2400: {hsync_n: false}

  tiny_frame:
    description: Five lines of ten pixels, with a picture of three by two.
    params: {h_sync: 2, h_back: 3, width: 3, h_front: 2, v_sync: 1, v_back: 1, height: 2, v_front: 1}
    until: 50
    expect:
      2:  {hsync_n: true}
      10: {hsync_n: false, vsync_n: true}
      12: {hsync_n: true}
      20: {hsync_n: false, y: 0}
      22: {hsync_n: true}
      25: {visible: true, x: 0}
      26: {x: 1}
      27: {x: 2}
      28: {visible: false}
      30: {hsync_n: false, y: 1}
      32: {hsync_n: true}
      35: {visible: true, x: 0}
      36: {x: 1}
      37: {x: 2}
      38: {visible: false}
      40: {hsync_n: false}
      42: {hsync_n: true}
      50: {hsync_n: false, vsync_n: false}
