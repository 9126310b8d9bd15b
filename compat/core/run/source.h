#pragma once

#include "core/experiment/source.h"
