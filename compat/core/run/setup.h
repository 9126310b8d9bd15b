#pragma once

#include "core/experiment/setup.h"
