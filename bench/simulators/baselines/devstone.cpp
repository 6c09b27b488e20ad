// bench/devstone.yaml in SystemC, with methods and events, which are its fastest means.
// Usage: devstone WIDTH DEPTH CHAINED ROUNDS. Prints the internal and the external transitions.
#include <cstdint>
#include <cstdlib>
#include <iostream>
#include <string>
#include <systemc>

using namespace sc_core;

static uint64_t internals, externals;

struct Atomic : sc_module {
    SC_HAS_PROCESS(Atomic);

    sc_event timeout, y;

    Atomic(sc_module_name name, const sc_event &x, const Atomic *previous) : sc_module(name)
    {
        SC_METHOD(receive);
        sensitive << x;
        if (previous != nullptr) {
            sensitive << previous->y;
        }
        dont_initialize();
        SC_METHOD(fire);
        sensitive << timeout;
        dont_initialize();
    }

    void receive()
    {
        externals++;
        timeout.notify(SC_ZERO_TIME);
    }

    void fire()
    {
        internals++;
        y.notify(SC_ZERO_TIME);
    }
};

int sc_main(int argc, char **argv)
{
    if (argc != 5) {
        std::cerr << "usage: devstone WIDTH DEPTH CHAINED ROUNDS\n";
        return 2;
    }
    const long width = std::atol(argv[1]), depth = std::atol(argv[2]), rounds = std::atol(argv[4]);
    const bool chained = std::string(argv[3]) == "true";
    sc_event x;
    new Atomic("innermost", x, nullptr);
    for (long d = 2; d <= depth; d++) {
        const Atomic *previous = nullptr;
        for (long w = 1; w < width; w++) {
            previous = new Atomic(("level" + std::to_string(d * width + w)).c_str(), x, chained ? previous : nullptr);
        }
    }
    for (long round = 0; round < rounds; round++) {
        x.notify(SC_ZERO_TIME);
        sc_start(1, SC_US);
    }
    std::cout << "internal " << internals << " external " << externals << std::endl;
    std::_Exit(0); // taking the modules apart is no part of the run
}
