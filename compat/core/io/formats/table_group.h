#pragma once

#include "core/io/tables/table_group.h"
