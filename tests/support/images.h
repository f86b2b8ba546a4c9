/* Minimum-image support by listing every mapping, for inputs of at most 64 vertices. */
#ifndef TESTS_IMAGES_H
#define TESTS_IMAGES_H

#include <lode/data.h>
#include <lode/pattern.h>

uint32_t listed_support(const lode_data *data, const lode_pattern *pattern);

/* Its mean over every world, weighed by probability. For a dozen uncertain edges or so. */
double listed_expectation(const lode_data *data, const lode_pattern *pattern);

#endif
