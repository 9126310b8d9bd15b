#pragma once

#include "core/io/scenarios/scenario.h"
