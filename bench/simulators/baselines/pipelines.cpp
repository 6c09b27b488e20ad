// bench/pipelines.yaml in SystemC, with methods and events, which are its fastest means.
// Usage: pipelines N HORIZON STRETCH. Prints the jobs done and the confluent transitions.
#include <cstdint>
#include <cstdlib>
#include <iostream>
#include <memory>
#include <string>
#include <systemc>
#include <vector>

using namespace sc_core;

struct Line : sc_module {
    SC_HAS_PROCESS(Line);

    const sc_time period, service;
    sc_event tick, job, served, done;
    sc_time finishedAt = SC_ZERO_TIME;
    bool busy = false;
    uint64_t count = 0, confluent = 0;

    Line(sc_module_name name, sc_time period, sc_time service) : sc_module(name), period(period), service(service)
    {
        SC_METHOD(generate);
        sensitive << tick;
        dont_initialize();
        SC_METHOD(accept);
        sensitive << job;
        dont_initialize();
        SC_METHOD(finish);
        sensitive << served;
        dont_initialize();
        SC_METHOD(tally);
        sensitive << done;
        dont_initialize();
        tick.notify(period);
    }

    // The job comes one delta later, so a processor that finishes now takes it.
    void generate()
    {
        job.notify(SC_ZERO_TIME);
        tick.notify(period);
    }

    void accept()
    {
        if (!busy) {
            confluent += finishedAt == sc_time_stamp();
            busy = true;
            served.notify(service);
        }
    }

    void finish()
    {
        busy = false;
        finishedAt = sc_time_stamp();
        done.notify(SC_ZERO_TIME);
    }

    void tally() { count++; }
};

int sc_main(int argc, char **argv)
{
    if (argc != 4) {
        std::cerr << "usage: pipelines N HORIZON STRETCH\n";
        return 2;
    }
    const long n = std::atol(argv[1]), horizon = std::atol(argv[2]), stretch = std::atol(argv[3]);
    sc_set_time_resolution(1, SC_US);
    std::vector<std::unique_ptr<Line>> lines;
    for (long i = 0; i < n; i++) {
        const sc_time period(double((10 + i * 7 % 90) * stretch + i % stretch), SC_US), service(double((5 + i * 3 % 40) * stretch), SC_US);
        lines.push_back(std::make_unique<Line>(("line" + std::to_string(i)).c_str(), period, service));
    }
    sc_start(sc_time(double(horizon + 1), SC_US));

    uint64_t jobs = 0, confluent = 0;
    for (const auto &line : lines) {
        jobs += line->count;
        confluent += line->confluent;
    }
    std::cout << "jobs " << jobs << " confluent " << confluent << std::endl;
    std::_Exit(0); // taking 100,000 modules apart would take longer than their run
}
