#ifndef MUSK_H
#define MUSK_H

#include <lode/lode.h>

extern const lode_space itemsets_space;
extern const lode_sampler musk_sampler, walk_sampler, climb_sampler;
extern const lode_queue distinct_queue;

#endif
