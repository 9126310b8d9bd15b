#pragma once

#include "core/scans/front_end.h"
