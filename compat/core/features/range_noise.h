#pragma once

#include "core/scans/range_noise.h"
