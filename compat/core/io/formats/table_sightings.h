#pragma once

#include "core/io/tables/table_sightings.h"
