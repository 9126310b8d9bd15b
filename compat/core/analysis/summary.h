#pragma once

#include "core/metrics/summary.h"
