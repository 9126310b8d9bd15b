#pragma once

#include "core/scans/line_fit.h"
