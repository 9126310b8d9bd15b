#pragma once

#include "core/experiment/prior_map.h"
