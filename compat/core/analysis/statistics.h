#pragma once

#include "core/math/statistics.h"
