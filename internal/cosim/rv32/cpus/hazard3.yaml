# Hazard3 as hazard3_cpu_2port, a pipeline of three stages, with MUL_FAST, MUL_FASTER, MULH_FAST,
# MULDIV_UNROLL = 2 and no branch predictor, on RAM with no wait state.
alu:           1
shift:         1
load:          1
store:         1
branch:        1
taken_branch:  2
jal:           2
jalr:          2
multiply:      1
multiply_high: 1
divide:        20
wfi:           2
jump_target:   [0, 0, 1]
load_use:      1
