#ifndef FS3_H
#define FS3_H

#include <lode/lode.h>

extern const lode_space occurrences_space;
extern const lode_score s1_score, s2_score, uniform_score;
extern const lode_sampler metropolis_sampler;
extern const lode_queue fs3_queue, tally_queue;

#endif
