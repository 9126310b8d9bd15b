#pragma once

#include "core/metrics/monte_carlo.h"
