#include "kit.h"

LODE_PLUGIN("kit", PACKAGE_VERSION, &new_plugin_command.base, &check_plugin_command.base);
