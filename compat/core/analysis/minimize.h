#pragma once

#include "core/tuning/minimize.h"
