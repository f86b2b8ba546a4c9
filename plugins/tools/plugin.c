#include "tools.h"

LODE_PLUGIN("tools", PACKAGE_VERSION, &generate_command.base, &compare_command.base);
