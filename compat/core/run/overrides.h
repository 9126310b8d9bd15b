#pragma once

#include "core/experiment/overrides.h"
