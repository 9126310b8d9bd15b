#pragma once

#include "core/io/scenarios/scenario_text.h"
