#pragma once

#include "core/scans/tree_finder.h"
