#pragma once

#include "core/scans/beams.h"
