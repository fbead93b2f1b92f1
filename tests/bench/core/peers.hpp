// The simulators that the core is measured against. Each call plays the traffic into a chip with
// clear RAM, fails if the RAM then differs from the traffic's, and returns the seconds of the play.
#ifndef BENCH_PEERS_HPP
#define BENCH_PEERS_HPP

#include "measure.h"

double play_in_verilator(const traffic &made);

// The first call builds the modules of every bus, as SystemC wants before anything runs.
double play_in_systemc(const traffic &made);
// The same with resolved signals for SCL, SDA and DB. A program may call only one of the two.
double play_in_resolved(const traffic &made);

#endif
