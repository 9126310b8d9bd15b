#pragma once

#include "core/io/tables/map_table.h"
