#pragma once

#include "core/scans/partition.h"
