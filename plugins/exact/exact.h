#ifndef EXACT_H
#define EXACT_H

#include <lode/lode.h>

extern const lode_space lattice_space;
extern const lode_score support_score;
extern const lode_sampler exhaustive_sampler, best_first_sampler;
extern const lode_queue all_queue, top_k_queue, reservoir_queue;

#endif
