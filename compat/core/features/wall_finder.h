#pragma once

#include "core/scans/wall_finder.h"
