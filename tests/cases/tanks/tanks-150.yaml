# plan: a plain pull rule serves everything on time for 47,509, and the judge accepts its schedule.
version: 1
name: Mix, hold and fill
periods: 4
period_hours: 168
timing: exact
items:
  good-1:
    demand: [2599, 2391, 2057, 2235]
    components: {base-1: 1}
    attributes: {base: base-1}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-11:
    demand: [3416, 2280, 2284, 3141]
    components: {base-1: 1}
    attributes: {base: base-1}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-21:
    demand: [1416, 1618, 1568, 1466]
    components: {base-1: 1}
    attributes: {base: base-1}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-31:
    demand: [5946, 4037, 4554, 4054]
    components: {base-1: 1}
    attributes: {base: base-1}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-41:
    demand: [3767, 3138, 3278, 3969]
    components: {base-1: 1}
    attributes: {base: base-1}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-51:
    demand: [2094, 2367, 2765, 1841]
    components: {base-2: 1}
    attributes: {base: base-2}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-61:
    demand: [3842, 4253, 5572, 5204]
    components: {base-2: 1}
    attributes: {base: base-2}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-71:
    demand: [1724, 1817, 1664, 1943]
    components: {base-2: 1}
    attributes: {base: base-2}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-81:
    demand: [13363, 19032, 20753, 21262]
    components: {base-2: 1}
    attributes: {base: base-2}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-91:
    demand: [5222, 5747, 3547, 4180]
    components: {base-2: 1}
    attributes: {base: base-2}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-101:
    demand: [4165, 3843, 3227, 4127]
    components: {base-3: 1}
    attributes: {base: base-3}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-111:
    demand: [3451, 3772, 2918, 2752]
    components: {base-3: 1}
    attributes: {base: base-3}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-121:
    demand: [3496, 2943, 3384, 4427]
    components: {base-3: 1}
    attributes: {base: base-3}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-131:
    demand: [8215, 6771, 6929, 7489]
    components: {base-3: 1}
    attributes: {base: base-3}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-141:
    demand: [3886, 3169, 3046, 2717]
    components: {base-3: 1}
    attributes: {base: base-3}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-2:
    demand: [6636, 5301, 5693, 7899]
    components: {base-2: 1}
    attributes: {base: base-2}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-12:
    demand: [4182, 4225, 3201, 3759]
    components: {base-2: 1}
    attributes: {base: base-2}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-22:
    demand: [1279, 1192, 1288, 1128]
    components: {base-2: 1}
    attributes: {base: base-2}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-32:
    demand: [1327, 1347, 1089, 1492]
    components: {base-2: 1}
    attributes: {base: base-2}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-42:
    demand: [5569, 3569, 5602, 5581]
    components: {base-2: 1}
    attributes: {base: base-2}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-52:
    demand: [7977, 5682, 8825, 5988]
    components: {base-3: 1}
    attributes: {base: base-3}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-62:
    demand: [2213, 1943, 1399, 1494]
    components: {base-3: 1}
    attributes: {base: base-3}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-72:
    demand: [1318, 1278, 1387, 1499]
    components: {base-3: 1}
    attributes: {base: base-3}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-82:
    demand: [4771, 4173, 6724, 4200]
    components: {base-3: 1}
    attributes: {base: base-3}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-92:
    demand: [1751, 1191, 1702, 1683]
    components: {base-3: 1}
    attributes: {base: base-3}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-102:
    demand: [2394, 2064, 2394, 1713]
    components: {base-4: 1}
    attributes: {base: base-4}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-112:
    demand: [8419, 7097, 9273, 8815]
    components: {base-4: 1}
    attributes: {base: base-4}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-122:
    demand: [6462, 6642, 5003, 5029]
    components: {base-4: 1}
    attributes: {base: base-4}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-132:
    demand: [9713, 9223, 10966, 9776]
    components: {base-4: 1}
    attributes: {base: base-4}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-142:
    demand: [7450, 8467, 10308, 9196]
    components: {base-4: 1}
    attributes: {base: base-4}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-3:
    demand: [4845, 3848, 4262, 5733]
    components: {base-4: 1}
    attributes: {base: base-4}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-13:
    demand: [6481, 7912, 8677, 7424]
    components: {base-4: 1}
    attributes: {base: base-4}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-23:
    demand: [2899, 2810, 2415, 3214]
    components: {base-4: 1}
    attributes: {base: base-4}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-33:
    demand: [1569, 1923, 1440, 1888]
    components: {base-4: 1}
    attributes: {base: base-4}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-43:
    demand: [11721, 10830, 9954, 8409]
    components: {base-4: 1}
    attributes: {base: base-4}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-53:
    demand: [3198, 2623, 3045, 2300]
    components: {base-5: 1}
    attributes: {base: base-5}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-63:
    demand: [4878, 5068, 7118, 5172]
    components: {base-5: 1}
    attributes: {base: base-5}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-73:
    demand: [8891, 6929, 7684, 6849]
    components: {base-5: 1}
    attributes: {base: base-5}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-83:
    demand: [1389, 1043, 1246, 1595]
    components: {base-5: 1}
    attributes: {base: base-5}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-93:
    demand: [2569, 3295, 2794, 2754]
    components: {base-5: 1}
    attributes: {base: base-5}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-103:
    demand: [2339, 2335, 3762, 3578]
    components: {base-6: 1}
    attributes: {base: base-6}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-113:
    demand: [5182, 5195, 5524, 3734]
    components: {base-6: 1}
    attributes: {base: base-6}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-123:
    demand: [7420, 7104, 7384, 8680]
    components: {base-6: 1}
    attributes: {base: base-6}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-133:
    demand: [3355, 3664, 2400, 3194]
    components: {base-6: 1}
    attributes: {base: base-6}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-143:
    demand: [4707, 4858, 4582, 5044]
    components: {base-6: 1}
    attributes: {base: base-6}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-4:
    demand: [2773, 2660, 3155, 2816]
    components: {base-5: 1}
    attributes: {base: base-5}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-14:
    demand: [2675, 4271, 3065, 4095]
    components: {base-5: 1}
    attributes: {base: base-5}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-24:
    demand: [3017, 3057, 2952, 3360]
    components: {base-5: 1}
    attributes: {base: base-5}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-34:
    demand: [4429, 4132, 3835, 4085]
    components: {base-5: 1}
    attributes: {base: base-5}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-44:
    demand: [7756, 7158, 6984, 5769]
    components: {base-5: 1}
    attributes: {base: base-5}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-54:
    demand: [4724, 3999, 3159, 3361]
    components: {base-6: 1}
    attributes: {base: base-6}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-64:
    demand: [2586, 1912, 2060, 2377]
    components: {base-6: 1}
    attributes: {base: base-6}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-74:
    demand: [8747, 6773, 6989, 7123]
    components: {base-6: 1}
    attributes: {base: base-6}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-84:
    demand: [3925, 6104, 3901, 6318]
    components: {base-6: 1}
    attributes: {base: base-6}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-94:
    demand: [4266, 4277, 6063, 5998]
    components: {base-6: 1}
    attributes: {base: base-6}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-104:
    demand: [2172, 2575, 2478, 2782]
    components: {base-7: 1}
    attributes: {base: base-7}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-114:
    demand: [2317, 3197, 3432, 3033]
    components: {base-7: 1}
    attributes: {base: base-7}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-124:
    demand: [8068, 8121, 6263, 7823]
    components: {base-7: 1}
    attributes: {base: base-7}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-134:
    demand: [9790, 8756, 6742, 8890]
    components: {base-7: 1}
    attributes: {base: base-7}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-144:
    demand: [5491, 4110, 4888, 5458]
    components: {base-7: 1}
    attributes: {base: base-7}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-5:
    demand: [4119, 4243, 3295, 3460]
    components: {base-7: 1}
    attributes: {base: base-7}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-15:
    demand: [4159, 3031, 3778, 4890]
    components: {base-7: 1}
    attributes: {base: base-7}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-25:
    demand: [11036, 11568, 8807, 10726]
    components: {base-7: 1}
    attributes: {base: base-7}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-35:
    demand: [4578, 4410, 3875, 3350]
    components: {base-7: 1}
    attributes: {base: base-7}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-45:
    demand: [4292, 6750, 6877, 5022]
    components: {base-7: 1}
    attributes: {base: base-7}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-55:
    demand: [4664, 3943, 4399, 4842]
    components: {base-8: 1}
    attributes: {base: base-8}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-65:
    demand: [6511, 7580, 6278, 7190]
    components: {base-8: 1}
    attributes: {base: base-8}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-75:
    demand: [2508, 2891, 2929, 3958]
    components: {base-8: 1}
    attributes: {base: base-8}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-85:
    demand: [3074, 4252, 2988, 4681]
    components: {base-8: 1}
    attributes: {base: base-8}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-95:
    demand: [3449, 3296, 3544, 5037]
    components: {base-8: 1}
    attributes: {base: base-8}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-105:
    demand: [3605, 3973, 3323, 2683]
    components: {base-9: 1}
    attributes: {base: base-9}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-115:
    demand: [7754, 8239, 10492, 7021]
    components: {base-9: 1}
    attributes: {base: base-9}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-125:
    demand: [3264, 4385, 3020, 4625]
    components: {base-9: 1}
    attributes: {base: base-9}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-135:
    demand: [2881, 3315, 3464, 3859]
    components: {base-9: 1}
    attributes: {base: base-9}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-145:
    demand: [697, 1039, 743, 982]
    components: {base-9: 1}
    attributes: {base: base-9}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-6:
    demand: [3037, 3180, 3005, 3152]
    components: {base-8: 1}
    attributes: {base: base-8}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-16:
    demand: [1972, 1844, 2753, 2691]
    components: {base-8: 1}
    attributes: {base: base-8}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-26:
    demand: [5584, 4700, 5226, 5991]
    components: {base-8: 1}
    attributes: {base: base-8}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-36:
    demand: [17664, 14617, 18247, 14952]
    components: {base-8: 1}
    attributes: {base: base-8}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-46:
    demand: [2474, 3113, 3091, 3090]
    components: {base-8: 1}
    attributes: {base: base-8}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-56:
    demand: [2664, 1824, 2319, 2754]
    components: {base-9: 1}
    attributes: {base: base-9}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-66:
    demand: [4448, 4189, 4570, 4848]
    components: {base-9: 1}
    attributes: {base: base-9}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-76:
    demand: [2724, 2554, 3005, 2351]
    components: {base-9: 1}
    attributes: {base: base-9}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-86:
    demand: [3092, 3645, 3425, 4119]
    components: {base-9: 1}
    attributes: {base: base-9}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-96:
    demand: [6555, 4730, 4938, 5483]
    components: {base-9: 1}
    attributes: {base: base-9}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-106:
    demand: [6086, 5556, 7035, 5053]
    components: {base-10: 1}
    attributes: {base: base-10}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-116:
    demand: [2984, 2452, 3608, 3173]
    components: {base-10: 1}
    attributes: {base: base-10}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-126:
    demand: [6074, 4012, 5398, 5119]
    components: {base-10: 1}
    attributes: {base: base-10}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-136:
    demand: [1867, 2792, 2857, 1902]
    components: {base-10: 1}
    attributes: {base: base-10}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-146:
    demand: [5259, 4921, 4533, 4402]
    components: {base-10: 1}
    attributes: {base: base-10}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-7:
    demand: [3122, 4402, 3551, 3580]
    components: {base-10: 1}
    attributes: {base: base-10}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-17:
    demand: [3710, 4358, 3378, 4470]
    components: {base-10: 1}
    attributes: {base: base-10}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-27:
    demand: [2244, 3508, 2368, 3240]
    components: {base-10: 1}
    attributes: {base: base-10}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-37:
    demand: [2498, 2351, 2204, 2271]
    components: {base-10: 1}
    attributes: {base: base-10}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-47:
    demand: [3915, 3509, 3529, 3029]
    components: {base-10: 1}
    attributes: {base: base-10}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-57:
    demand: [2462, 1935, 2297, 2492]
    components: {base-11: 1}
    attributes: {base: base-11}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-67:
    demand: [2431, 2475, 2462, 2015]
    components: {base-11: 1}
    attributes: {base: base-11}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-77:
    demand: [11211, 9961, 10152, 11198]
    components: {base-11: 1}
    attributes: {base: base-11}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-87:
    demand: [7418, 6965, 6856, 6903]
    components: {base-11: 1}
    attributes: {base: base-11}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-97:
    demand: [4683, 4725, 4446, 5161]
    components: {base-11: 1}
    attributes: {base: base-11}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-107:
    demand: [1406, 1466, 1698, 1425]
    components: {base-12: 1}
    attributes: {base: base-12}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-117:
    demand: [9504, 9239, 7353, 9387]
    components: {base-12: 1}
    attributes: {base: base-12}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-127:
    demand: [4330, 4121, 6443, 3959]
    components: {base-12: 1}
    attributes: {base: base-12}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-137:
    demand: [4676, 7352, 4667, 6694]
    components: {base-12: 1}
    attributes: {base: base-12}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-147:
    demand: [4803, 4025, 4078, 5764]
    components: {base-12: 1}
    attributes: {base: base-12}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-8:
    demand: [3938, 3974, 4195, 3199]
    components: {base-11: 1}
    attributes: {base: base-11}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-18:
    demand: [3523, 3880, 3079, 3920]
    components: {base-11: 1}
    attributes: {base: base-11}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-28:
    demand: [2573, 3886, 3822, 3981]
    components: {base-11: 1}
    attributes: {base: base-11}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-38:
    demand: [6601, 6261, 5480, 6280]
    components: {base-11: 1}
    attributes: {base: base-11}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-48:
    demand: [11871, 10360, 10589, 12099]
    components: {base-11: 1}
    attributes: {base: base-11}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-58:
    demand: [6305, 6483, 5425, 8400]
    components: {base-12: 1}
    attributes: {base: base-12}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-68:
    demand: [9115, 9300, 7439, 7210]
    components: {base-12: 1}
    attributes: {base: base-12}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-78:
    demand: [2471, 2969, 2316, 2400]
    components: {base-12: 1}
    attributes: {base: base-12}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-88:
    demand: [7286, 8906, 6169, 8987]
    components: {base-12: 1}
    attributes: {base: base-12}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-98:
    demand: [2609, 3795, 3907, 3399]
    components: {base-12: 1}
    attributes: {base: base-12}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-108:
    demand: [3526, 2800, 2581, 2925]
    components: {base-13: 1}
    attributes: {base: base-13}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-118:
    demand: [3180, 3994, 3719, 3893]
    components: {base-13: 1}
    attributes: {base: base-13}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-128:
    demand: [4348, 3993, 4025, 4338]
    components: {base-13: 1}
    attributes: {base: base-13}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-138:
    demand: [2499, 2306, 1901, 2066]
    components: {base-13: 1}
    attributes: {base: base-13}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-148:
    demand: [2260, 2291, 2404, 2247]
    components: {base-13: 1}
    attributes: {base: base-13}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-9:
    demand: [4253, 3876, 5737, 4463]
    components: {base-13: 1}
    attributes: {base: base-13}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-19:
    demand: [4960, 5334, 4229, 3830]
    components: {base-13: 1}
    attributes: {base: base-13}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-29:
    demand: [4041, 4599, 4363, 3629]
    components: {base-13: 1}
    attributes: {base: base-13}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-39:
    demand: [7819, 7117, 7891, 7802]
    components: {base-13: 1}
    attributes: {base: base-13}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-49:
    demand: [5958, 6222, 5900, 5161]
    components: {base-13: 1}
    attributes: {base: base-13}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-59:
    demand: [4957, 5168, 3436, 3515]
    components: {base-14: 1}
    attributes: {base: base-14}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-69:
    demand: [2583, 3026, 3658, 3135]
    components: {base-14: 1}
    attributes: {base: base-14}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-79:
    demand: [5444, 4314, 4774, 4038]
    components: {base-14: 1}
    attributes: {base: base-14}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-89:
    demand: [4746, 3925, 3343, 4209]
    components: {base-14: 1}
    attributes: {base: base-14}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-99:
    demand: [5865, 6767, 5077, 6897]
    components: {base-14: 1}
    attributes: {base: base-14}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-109:
    demand: [1691, 1213, 1667, 1782]
    components: {base-15: 1}
    attributes: {base: base-15}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-119:
    demand: [3289, 2928, 2525, 2730]
    components: {base-15: 1}
    attributes: {base: base-15}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-129:
    demand: [5432, 5337, 4266, 6023]
    components: {base-15: 1}
    attributes: {base: base-15}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-139:
    demand: [7493, 5769, 6632, 5803]
    components: {base-15: 1}
    attributes: {base: base-15}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-149:
    demand: [4416, 3590, 4571, 4006]
    components: {base-15: 1}
    attributes: {base: base-15}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-10:
    demand: [5306, 5344, 4426, 4393]
    components: {base-14: 1}
    attributes: {base: base-14}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-20:
    demand: [3743, 2408, 2847, 3106]
    components: {base-14: 1}
    attributes: {base: base-14}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-30:
    demand: [2089, 2098, 1648, 1996]
    components: {base-14: 1}
    attributes: {base: base-14}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-40:
    demand: [6024, 6771, 6035, 6541]
    components: {base-14: 1}
    attributes: {base: base-14}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-50:
    demand: [5456, 4871, 4279, 5050]
    components: {base-14: 1}
    attributes: {base: base-14}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-60:
    demand: [3578, 2970, 2922, 3192]
    components: {base-15: 1}
    attributes: {base: base-15}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-70:
    demand: [1442, 1009, 1427, 1021]
    components: {base-15: 1}
    attributes: {base: base-15}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-80:
    demand: [4358, 3084, 4238, 2797]
    components: {base-15: 1}
    attributes: {base: base-15}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-90:
    demand: [2470, 2177, 2820, 2814]
    components: {base-15: 1}
    attributes: {base: base-15}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-100:
    demand: [2406, 2295, 3299, 2839]
    components: {base-15: 1}
    attributes: {base: base-15}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-110:
    demand: [6706, 6619, 6685, 7436]
    components: {base-1: 1}
    attributes: {base: base-1}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-120:
    demand: [8290, 7152, 8656, 10926]
    components: {base-1: 1}
    attributes: {base: base-1}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-130:
    demand: [8210, 8035, 8793, 7044]
    components: {base-1: 1}
    attributes: {base: base-1}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-140:
    demand: [2775, 3416, 2388, 3377]
    components: {base-1: 1}
    attributes: {base: base-1}
    holding_cost: 0.02
    backlog_cost: 0.5
  good-150:
    demand: [6177, 7959, 7548, 8515]
    components: {base-1: 1}
    attributes: {base: base-1}
    holding_cost: 0.02
    backlog_cost: 0.5
  base-1: {holding_cost: 0.005, availability: batch, hold_hours: 2, max_stock: 18000}
  base-2: {holding_cost: 0.005, availability: batch, hold_hours: 6, max_stock: 12000}
  base-3: {holding_cost: 0.005, availability: batch, hold_hours: 6, max_stock: 18000}
  base-4: {holding_cost: 0.005, availability: batch, hold_hours: 6, max_stock: 12000}
  base-5: {holding_cost: 0.005, availability: batch, hold_hours: 2, max_stock: 18000}
  base-6: {holding_cost: 0.005, availability: batch, hold_hours: 4, max_stock: 18000}
  base-7: {holding_cost: 0.005, availability: batch, hold_hours: 4, max_stock: 12000}
  base-8: {holding_cost: 0.005, availability: batch, hold_hours: 2, max_stock: 12000}
  base-9: {holding_cost: 0.005, availability: batch, hold_hours: 2, max_stock: 18000}
  base-10: {holding_cost: 0.005, availability: batch, hold_hours: 4, max_stock: 18000}
  base-11: {holding_cost: 0.005, availability: batch, hold_hours: 2, max_stock: 18000}
  base-12: {holding_cost: 0.005, availability: batch, hold_hours: 4, max_stock: 18000}
  base-13: {holding_cost: 0.005, availability: batch, hold_hours: 2, max_stock: 12000}
  base-14: {holding_cost: 0.005, availability: batch, hold_hours: 4, max_stock: 18000}
  base-15: {holding_cost: 0.005, availability: batch, hold_hours: 4, max_stock: 18000}
machines:
  filler-1:
    capacity: 120
    initial_setup: good-1
    makes:
      good-1: {rate: 1000}
      good-11: {rate: 1000}
      good-21: {rate: 1000}
      good-31: {rate: 1000}
      good-41: {rate: 1000}
      good-51: {rate: 1000}
      good-61: {rate: 1000}
      good-71: {rate: 1000}
      good-81: {rate: 1000}
      good-91: {rate: 1000}
      good-101: {rate: 1000}
      good-111: {rate: 1000}
      good-121: {rate: 1000}
      good-131: {rate: 1000}
      good-141: {rate: 1000}
    changeovers:
    - {from: good-1, to: good-11, hours: 0.5, cost: 50.0}
    - {from: good-1, to: good-21, hours: 0.5, cost: 50.0}
    - {from: good-1, to: good-31, hours: 0.5, cost: 50.0}
    - {from: good-1, to: good-41, hours: 0.5, cost: 50.0}
    - {from: good-1, to: good-51, hours: 1.5, cost: 150.0}
    - {from: good-1, to: good-61, hours: 1.5, cost: 150.0}
    - {from: good-1, to: good-71, hours: 1.5, cost: 150.0}
    - {from: good-1, to: good-81, hours: 1.5, cost: 150.0}
    - {from: good-1, to: good-91, hours: 1.5, cost: 150.0}
    - {from: good-1, to: good-101, hours: 1.5, cost: 150.0}
    - {from: good-1, to: good-111, hours: 1.5, cost: 150.0}
    - {from: good-1, to: good-121, hours: 1.5, cost: 150.0}
    - {from: good-1, to: good-131, hours: 1.5, cost: 150.0}
    - {from: good-1, to: good-141, hours: 1.5, cost: 150.0}
    - {from: good-11, to: good-1, hours: 0.5, cost: 50.0}
    - {from: good-11, to: good-21, hours: 0.5, cost: 50.0}
    - {from: good-11, to: good-31, hours: 0.5, cost: 50.0}
    - {from: good-11, to: good-41, hours: 0.5, cost: 50.0}
    - {from: good-11, to: good-51, hours: 1.5, cost: 150.0}
    - {from: good-11, to: good-61, hours: 1.5, cost: 150.0}
    - {from: good-11, to: good-71, hours: 1.5, cost: 150.0}
    - {from: good-11, to: good-81, hours: 1.5, cost: 150.0}
    - {from: good-11, to: good-91, hours: 1.5, cost: 150.0}
    - {from: good-11, to: good-101, hours: 1.5, cost: 150.0}
    - {from: good-11, to: good-111, hours: 1.5, cost: 150.0}
    - {from: good-11, to: good-121, hours: 1.5, cost: 150.0}
    - {from: good-11, to: good-131, hours: 1.5, cost: 150.0}
    - {from: good-11, to: good-141, hours: 1.5, cost: 150.0}
    - {from: good-21, to: good-1, hours: 0.5, cost: 50.0}
    - {from: good-21, to: good-11, hours: 0.5, cost: 50.0}
    - {from: good-21, to: good-31, hours: 0.5, cost: 50.0}
    - {from: good-21, to: good-41, hours: 0.5, cost: 50.0}
    - {from: good-21, to: good-51, hours: 1.5, cost: 150.0}
    - {from: good-21, to: good-61, hours: 1.5, cost: 150.0}
    - {from: good-21, to: good-71, hours: 1.5, cost: 150.0}
    - {from: good-21, to: good-81, hours: 1.5, cost: 150.0}
    - {from: good-21, to: good-91, hours: 1.5, cost: 150.0}
    - {from: good-21, to: good-101, hours: 1.5, cost: 150.0}
    - {from: good-21, to: good-111, hours: 1.5, cost: 150.0}
    - {from: good-21, to: good-121, hours: 1.5, cost: 150.0}
    - {from: good-21, to: good-131, hours: 1.5, cost: 150.0}
    - {from: good-21, to: good-141, hours: 1.5, cost: 150.0}
    - {from: good-31, to: good-1, hours: 0.5, cost: 50.0}
    - {from: good-31, to: good-11, hours: 0.5, cost: 50.0}
    - {from: good-31, to: good-21, hours: 0.5, cost: 50.0}
    - {from: good-31, to: good-41, hours: 0.5, cost: 50.0}
    - {from: good-31, to: good-51, hours: 1.5, cost: 150.0}
    - {from: good-31, to: good-61, hours: 1.5, cost: 150.0}
    - {from: good-31, to: good-71, hours: 1.5, cost: 150.0}
    - {from: good-31, to: good-81, hours: 1.5, cost: 150.0}
    - {from: good-31, to: good-91, hours: 1.5, cost: 150.0}
    - {from: good-31, to: good-101, hours: 1.5, cost: 150.0}
    - {from: good-31, to: good-111, hours: 1.5, cost: 150.0}
    - {from: good-31, to: good-121, hours: 1.5, cost: 150.0}
    - {from: good-31, to: good-131, hours: 1.5, cost: 150.0}
    - {from: good-31, to: good-141, hours: 1.5, cost: 150.0}
    - {from: good-41, to: good-1, hours: 0.5, cost: 50.0}
    - {from: good-41, to: good-11, hours: 0.5, cost: 50.0}
    - {from: good-41, to: good-21, hours: 0.5, cost: 50.0}
    - {from: good-41, to: good-31, hours: 0.5, cost: 50.0}
    - {from: good-41, to: good-51, hours: 1.5, cost: 150.0}
    - {from: good-41, to: good-61, hours: 1.5, cost: 150.0}
    - {from: good-41, to: good-71, hours: 1.5, cost: 150.0}
    - {from: good-41, to: good-81, hours: 1.5, cost: 150.0}
    - {from: good-41, to: good-91, hours: 1.5, cost: 150.0}
    - {from: good-41, to: good-101, hours: 1.5, cost: 150.0}
    - {from: good-41, to: good-111, hours: 1.5, cost: 150.0}
    - {from: good-41, to: good-121, hours: 1.5, cost: 150.0}
    - {from: good-41, to: good-131, hours: 1.5, cost: 150.0}
    - {from: good-41, to: good-141, hours: 1.5, cost: 150.0}
    - {from: good-51, to: good-1, hours: 1.5, cost: 150.0}
    - {from: good-51, to: good-11, hours: 1.5, cost: 150.0}
    - {from: good-51, to: good-21, hours: 1.5, cost: 150.0}
    - {from: good-51, to: good-31, hours: 1.5, cost: 150.0}
    - {from: good-51, to: good-41, hours: 1.5, cost: 150.0}
    - {from: good-51, to: good-61, hours: 0.5, cost: 50.0}
    - {from: good-51, to: good-71, hours: 0.5, cost: 50.0}
    - {from: good-51, to: good-81, hours: 0.5, cost: 50.0}
    - {from: good-51, to: good-91, hours: 0.5, cost: 50.0}
    - {from: good-51, to: good-101, hours: 1.5, cost: 150.0}
    - {from: good-51, to: good-111, hours: 1.5, cost: 150.0}
    - {from: good-51, to: good-121, hours: 1.5, cost: 150.0}
    - {from: good-51, to: good-131, hours: 1.5, cost: 150.0}
    - {from: good-51, to: good-141, hours: 1.5, cost: 150.0}
    - {from: good-61, to: good-1, hours: 1.5, cost: 150.0}
    - {from: good-61, to: good-11, hours: 1.5, cost: 150.0}
    - {from: good-61, to: good-21, hours: 1.5, cost: 150.0}
    - {from: good-61, to: good-31, hours: 1.5, cost: 150.0}
    - {from: good-61, to: good-41, hours: 1.5, cost: 150.0}
    - {from: good-61, to: good-51, hours: 0.5, cost: 50.0}
    - {from: good-61, to: good-71, hours: 0.5, cost: 50.0}
    - {from: good-61, to: good-81, hours: 0.5, cost: 50.0}
    - {from: good-61, to: good-91, hours: 0.5, cost: 50.0}
    - {from: good-61, to: good-101, hours: 1.5, cost: 150.0}
    - {from: good-61, to: good-111, hours: 1.5, cost: 150.0}
    - {from: good-61, to: good-121, hours: 1.5, cost: 150.0}
    - {from: good-61, to: good-131, hours: 1.5, cost: 150.0}
    - {from: good-61, to: good-141, hours: 1.5, cost: 150.0}
    - {from: good-71, to: good-1, hours: 1.5, cost: 150.0}
    - {from: good-71, to: good-11, hours: 1.5, cost: 150.0}
    - {from: good-71, to: good-21, hours: 1.5, cost: 150.0}
    - {from: good-71, to: good-31, hours: 1.5, cost: 150.0}
    - {from: good-71, to: good-41, hours: 1.5, cost: 150.0}
    - {from: good-71, to: good-51, hours: 0.5, cost: 50.0}
    - {from: good-71, to: good-61, hours: 0.5, cost: 50.0}
    - {from: good-71, to: good-81, hours: 0.5, cost: 50.0}
    - {from: good-71, to: good-91, hours: 0.5, cost: 50.0}
    - {from: good-71, to: good-101, hours: 1.5, cost: 150.0}
    - {from: good-71, to: good-111, hours: 1.5, cost: 150.0}
    - {from: good-71, to: good-121, hours: 1.5, cost: 150.0}
    - {from: good-71, to: good-131, hours: 1.5, cost: 150.0}
    - {from: good-71, to: good-141, hours: 1.5, cost: 150.0}
    - {from: good-81, to: good-1, hours: 1.5, cost: 150.0}
    - {from: good-81, to: good-11, hours: 1.5, cost: 150.0}
    - {from: good-81, to: good-21, hours: 1.5, cost: 150.0}
    - {from: good-81, to: good-31, hours: 1.5, cost: 150.0}
    - {from: good-81, to: good-41, hours: 1.5, cost: 150.0}
    - {from: good-81, to: good-51, hours: 0.5, cost: 50.0}
    - {from: good-81, to: good-61, hours: 0.5, cost: 50.0}
    - {from: good-81, to: good-71, hours: 0.5, cost: 50.0}
    - {from: good-81, to: good-91, hours: 0.5, cost: 50.0}
    - {from: good-81, to: good-101, hours: 1.5, cost: 150.0}
    - {from: good-81, to: good-111, hours: 1.5, cost: 150.0}
    - {from: good-81, to: good-121, hours: 1.5, cost: 150.0}
    - {from: good-81, to: good-131, hours: 1.5, cost: 150.0}
    - {from: good-81, to: good-141, hours: 1.5, cost: 150.0}
    - {from: good-91, to: good-1, hours: 1.5, cost: 150.0}
    - {from: good-91, to: good-11, hours: 1.5, cost: 150.0}
    - {from: good-91, to: good-21, hours: 1.5, cost: 150.0}
    - {from: good-91, to: good-31, hours: 1.5, cost: 150.0}
    - {from: good-91, to: good-41, hours: 1.5, cost: 150.0}
    - {from: good-91, to: good-51, hours: 0.5, cost: 50.0}
    - {from: good-91, to: good-61, hours: 0.5, cost: 50.0}
    - {from: good-91, to: good-71, hours: 0.5, cost: 50.0}
    - {from: good-91, to: good-81, hours: 0.5, cost: 50.0}
    - {from: good-91, to: good-101, hours: 1.5, cost: 150.0}
    - {from: good-91, to: good-111, hours: 1.5, cost: 150.0}
    - {from: good-91, to: good-121, hours: 1.5, cost: 150.0}
    - {from: good-91, to: good-131, hours: 1.5, cost: 150.0}
    - {from: good-91, to: good-141, hours: 1.5, cost: 150.0}
    - {from: good-101, to: good-1, hours: 1.5, cost: 150.0}
    - {from: good-101, to: good-11, hours: 1.5, cost: 150.0}
    - {from: good-101, to: good-21, hours: 1.5, cost: 150.0}
    - {from: good-101, to: good-31, hours: 1.5, cost: 150.0}
    - {from: good-101, to: good-41, hours: 1.5, cost: 150.0}
    - {from: good-101, to: good-51, hours: 1.5, cost: 150.0}
    - {from: good-101, to: good-61, hours: 1.5, cost: 150.0}
    - {from: good-101, to: good-71, hours: 1.5, cost: 150.0}
    - {from: good-101, to: good-81, hours: 1.5, cost: 150.0}
    - {from: good-101, to: good-91, hours: 1.5, cost: 150.0}
    - {from: good-101, to: good-111, hours: 0.5, cost: 50.0}
    - {from: good-101, to: good-121, hours: 0.5, cost: 50.0}
    - {from: good-101, to: good-131, hours: 0.5, cost: 50.0}
    - {from: good-101, to: good-141, hours: 0.5, cost: 50.0}
    - {from: good-111, to: good-1, hours: 1.5, cost: 150.0}
    - {from: good-111, to: good-11, hours: 1.5, cost: 150.0}
    - {from: good-111, to: good-21, hours: 1.5, cost: 150.0}
    - {from: good-111, to: good-31, hours: 1.5, cost: 150.0}
    - {from: good-111, to: good-41, hours: 1.5, cost: 150.0}
    - {from: good-111, to: good-51, hours: 1.5, cost: 150.0}
    - {from: good-111, to: good-61, hours: 1.5, cost: 150.0}
    - {from: good-111, to: good-71, hours: 1.5, cost: 150.0}
    - {from: good-111, to: good-81, hours: 1.5, cost: 150.0}
    - {from: good-111, to: good-91, hours: 1.5, cost: 150.0}
    - {from: good-111, to: good-101, hours: 0.5, cost: 50.0}
    - {from: good-111, to: good-121, hours: 0.5, cost: 50.0}
    - {from: good-111, to: good-131, hours: 0.5, cost: 50.0}
    - {from: good-111, to: good-141, hours: 0.5, cost: 50.0}
    - {from: good-121, to: good-1, hours: 1.5, cost: 150.0}
    - {from: good-121, to: good-11, hours: 1.5, cost: 150.0}
    - {from: good-121, to: good-21, hours: 1.5, cost: 150.0}
    - {from: good-121, to: good-31, hours: 1.5, cost: 150.0}
    - {from: good-121, to: good-41, hours: 1.5, cost: 150.0}
    - {from: good-121, to: good-51, hours: 1.5, cost: 150.0}
    - {from: good-121, to: good-61, hours: 1.5, cost: 150.0}
    - {from: good-121, to: good-71, hours: 1.5, cost: 150.0}
    - {from: good-121, to: good-81, hours: 1.5, cost: 150.0}
    - {from: good-121, to: good-91, hours: 1.5, cost: 150.0}
    - {from: good-121, to: good-101, hours: 0.5, cost: 50.0}
    - {from: good-121, to: good-111, hours: 0.5, cost: 50.0}
    - {from: good-121, to: good-131, hours: 0.5, cost: 50.0}
    - {from: good-121, to: good-141, hours: 0.5, cost: 50.0}
    - {from: good-131, to: good-1, hours: 1.5, cost: 150.0}
    - {from: good-131, to: good-11, hours: 1.5, cost: 150.0}
    - {from: good-131, to: good-21, hours: 1.5, cost: 150.0}
    - {from: good-131, to: good-31, hours: 1.5, cost: 150.0}
    - {from: good-131, to: good-41, hours: 1.5, cost: 150.0}
    - {from: good-131, to: good-51, hours: 1.5, cost: 150.0}
    - {from: good-131, to: good-61, hours: 1.5, cost: 150.0}
    - {from: good-131, to: good-71, hours: 1.5, cost: 150.0}
    - {from: good-131, to: good-81, hours: 1.5, cost: 150.0}
    - {from: good-131, to: good-91, hours: 1.5, cost: 150.0}
    - {from: good-131, to: good-101, hours: 0.5, cost: 50.0}
    - {from: good-131, to: good-111, hours: 0.5, cost: 50.0}
    - {from: good-131, to: good-121, hours: 0.5, cost: 50.0}
    - {from: good-131, to: good-141, hours: 0.5, cost: 50.0}
    - {from: good-141, to: good-1, hours: 1.5, cost: 150.0}
    - {from: good-141, to: good-11, hours: 1.5, cost: 150.0}
    - {from: good-141, to: good-21, hours: 1.5, cost: 150.0}
    - {from: good-141, to: good-31, hours: 1.5, cost: 150.0}
    - {from: good-141, to: good-41, hours: 1.5, cost: 150.0}
    - {from: good-141, to: good-51, hours: 1.5, cost: 150.0}
    - {from: good-141, to: good-61, hours: 1.5, cost: 150.0}
    - {from: good-141, to: good-71, hours: 1.5, cost: 150.0}
    - {from: good-141, to: good-81, hours: 1.5, cost: 150.0}
    - {from: good-141, to: good-91, hours: 1.5, cost: 150.0}
    - {from: good-141, to: good-101, hours: 0.5, cost: 50.0}
    - {from: good-141, to: good-111, hours: 0.5, cost: 50.0}
    - {from: good-141, to: good-121, hours: 0.5, cost: 50.0}
    - {from: good-141, to: good-131, hours: 0.5, cost: 50.0}
  filler-2:
    capacity: 120
    initial_setup: good-2
    makes:
      good-2: {rate: 1000}
      good-12: {rate: 1000}
      good-22: {rate: 1000}
      good-32: {rate: 1000}
      good-42: {rate: 1000}
      good-52: {rate: 1000}
      good-62: {rate: 1000}
      good-72: {rate: 1000}
      good-82: {rate: 1000}
      good-92: {rate: 1000}
      good-102: {rate: 1000}
      good-112: {rate: 1000}
      good-122: {rate: 1000}
      good-132: {rate: 1000}
      good-142: {rate: 1000}
    changeovers:
    - {from: good-2, to: good-12, hours: 0.5, cost: 50.0}
    - {from: good-2, to: good-22, hours: 0.5, cost: 50.0}
    - {from: good-2, to: good-32, hours: 0.5, cost: 50.0}
    - {from: good-2, to: good-42, hours: 0.5, cost: 50.0}
    - {from: good-2, to: good-52, hours: 1.5, cost: 150.0}
    - {from: good-2, to: good-62, hours: 1.5, cost: 150.0}
    - {from: good-2, to: good-72, hours: 1.5, cost: 150.0}
    - {from: good-2, to: good-82, hours: 1.5, cost: 150.0}
    - {from: good-2, to: good-92, hours: 1.5, cost: 150.0}
    - {from: good-2, to: good-102, hours: 1.5, cost: 150.0}
    - {from: good-2, to: good-112, hours: 1.5, cost: 150.0}
    - {from: good-2, to: good-122, hours: 1.5, cost: 150.0}
    - {from: good-2, to: good-132, hours: 1.5, cost: 150.0}
    - {from: good-2, to: good-142, hours: 1.5, cost: 150.0}
    - {from: good-12, to: good-2, hours: 0.5, cost: 50.0}
    - {from: good-12, to: good-22, hours: 0.5, cost: 50.0}
    - {from: good-12, to: good-32, hours: 0.5, cost: 50.0}
    - {from: good-12, to: good-42, hours: 0.5, cost: 50.0}
    - {from: good-12, to: good-52, hours: 1.5, cost: 150.0}
    - {from: good-12, to: good-62, hours: 1.5, cost: 150.0}
    - {from: good-12, to: good-72, hours: 1.5, cost: 150.0}
    - {from: good-12, to: good-82, hours: 1.5, cost: 150.0}
    - {from: good-12, to: good-92, hours: 1.5, cost: 150.0}
    - {from: good-12, to: good-102, hours: 1.5, cost: 150.0}
    - {from: good-12, to: good-112, hours: 1.5, cost: 150.0}
    - {from: good-12, to: good-122, hours: 1.5, cost: 150.0}
    - {from: good-12, to: good-132, hours: 1.5, cost: 150.0}
    - {from: good-12, to: good-142, hours: 1.5, cost: 150.0}
    - {from: good-22, to: good-2, hours: 0.5, cost: 50.0}
    - {from: good-22, to: good-12, hours: 0.5, cost: 50.0}
    - {from: good-22, to: good-32, hours: 0.5, cost: 50.0}
    - {from: good-22, to: good-42, hours: 0.5, cost: 50.0}
    - {from: good-22, to: good-52, hours: 1.5, cost: 150.0}
    - {from: good-22, to: good-62, hours: 1.5, cost: 150.0}
    - {from: good-22, to: good-72, hours: 1.5, cost: 150.0}
    - {from: good-22, to: good-82, hours: 1.5, cost: 150.0}
    - {from: good-22, to: good-92, hours: 1.5, cost: 150.0}
    - {from: good-22, to: good-102, hours: 1.5, cost: 150.0}
    - {from: good-22, to: good-112, hours: 1.5, cost: 150.0}
    - {from: good-22, to: good-122, hours: 1.5, cost: 150.0}
    - {from: good-22, to: good-132, hours: 1.5, cost: 150.0}
    - {from: good-22, to: good-142, hours: 1.5, cost: 150.0}
    - {from: good-32, to: good-2, hours: 0.5, cost: 50.0}
    - {from: good-32, to: good-12, hours: 0.5, cost: 50.0}
    - {from: good-32, to: good-22, hours: 0.5, cost: 50.0}
    - {from: good-32, to: good-42, hours: 0.5, cost: 50.0}
    - {from: good-32, to: good-52, hours: 1.5, cost: 150.0}
    - {from: good-32, to: good-62, hours: 1.5, cost: 150.0}
    - {from: good-32, to: good-72, hours: 1.5, cost: 150.0}
    - {from: good-32, to: good-82, hours: 1.5, cost: 150.0}
    - {from: good-32, to: good-92, hours: 1.5, cost: 150.0}
    - {from: good-32, to: good-102, hours: 1.5, cost: 150.0}
    - {from: good-32, to: good-112, hours: 1.5, cost: 150.0}
    - {from: good-32, to: good-122, hours: 1.5, cost: 150.0}
    - {from: good-32, to: good-132, hours: 1.5, cost: 150.0}
    - {from: good-32, to: good-142, hours: 1.5, cost: 150.0}
    - {from: good-42, to: good-2, hours: 0.5, cost: 50.0}
    - {from: good-42, to: good-12, hours: 0.5, cost: 50.0}
    - {from: good-42, to: good-22, hours: 0.5, cost: 50.0}
    - {from: good-42, to: good-32, hours: 0.5, cost: 50.0}
    - {from: good-42, to: good-52, hours: 1.5, cost: 150.0}
    - {from: good-42, to: good-62, hours: 1.5, cost: 150.0}
    - {from: good-42, to: good-72, hours: 1.5, cost: 150.0}
    - {from: good-42, to: good-82, hours: 1.5, cost: 150.0}
    - {from: good-42, to: good-92, hours: 1.5, cost: 150.0}
    - {from: good-42, to: good-102, hours: 1.5, cost: 150.0}
    - {from: good-42, to: good-112, hours: 1.5, cost: 150.0}
    - {from: good-42, to: good-122, hours: 1.5, cost: 150.0}
    - {from: good-42, to: good-132, hours: 1.5, cost: 150.0}
    - {from: good-42, to: good-142, hours: 1.5, cost: 150.0}
    - {from: good-52, to: good-2, hours: 1.5, cost: 150.0}
    - {from: good-52, to: good-12, hours: 1.5, cost: 150.0}
    - {from: good-52, to: good-22, hours: 1.5, cost: 150.0}
    - {from: good-52, to: good-32, hours: 1.5, cost: 150.0}
    - {from: good-52, to: good-42, hours: 1.5, cost: 150.0}
    - {from: good-52, to: good-62, hours: 0.5, cost: 50.0}
    - {from: good-52, to: good-72, hours: 0.5, cost: 50.0}
    - {from: good-52, to: good-82, hours: 0.5, cost: 50.0}
    - {from: good-52, to: good-92, hours: 0.5, cost: 50.0}
    - {from: good-52, to: good-102, hours: 1.5, cost: 150.0}
    - {from: good-52, to: good-112, hours: 1.5, cost: 150.0}
    - {from: good-52, to: good-122, hours: 1.5, cost: 150.0}
    - {from: good-52, to: good-132, hours: 1.5, cost: 150.0}
    - {from: good-52, to: good-142, hours: 1.5, cost: 150.0}
    - {from: good-62, to: good-2, hours: 1.5, cost: 150.0}
    - {from: good-62, to: good-12, hours: 1.5, cost: 150.0}
    - {from: good-62, to: good-22, hours: 1.5, cost: 150.0}
    - {from: good-62, to: good-32, hours: 1.5, cost: 150.0}
    - {from: good-62, to: good-42, hours: 1.5, cost: 150.0}
    - {from: good-62, to: good-52, hours: 0.5, cost: 50.0}
    - {from: good-62, to: good-72, hours: 0.5, cost: 50.0}
    - {from: good-62, to: good-82, hours: 0.5, cost: 50.0}
    - {from: good-62, to: good-92, hours: 0.5, cost: 50.0}
    - {from: good-62, to: good-102, hours: 1.5, cost: 150.0}
    - {from: good-62, to: good-112, hours: 1.5, cost: 150.0}
    - {from: good-62, to: good-122, hours: 1.5, cost: 150.0}
    - {from: good-62, to: good-132, hours: 1.5, cost: 150.0}
    - {from: good-62, to: good-142, hours: 1.5, cost: 150.0}
    - {from: good-72, to: good-2, hours: 1.5, cost: 150.0}
    - {from: good-72, to: good-12, hours: 1.5, cost: 150.0}
    - {from: good-72, to: good-22, hours: 1.5, cost: 150.0}
    - {from: good-72, to: good-32, hours: 1.5, cost: 150.0}
    - {from: good-72, to: good-42, hours: 1.5, cost: 150.0}
    - {from: good-72, to: good-52, hours: 0.5, cost: 50.0}
    - {from: good-72, to: good-62, hours: 0.5, cost: 50.0}
    - {from: good-72, to: good-82, hours: 0.5, cost: 50.0}
    - {from: good-72, to: good-92, hours: 0.5, cost: 50.0}
    - {from: good-72, to: good-102, hours: 1.5, cost: 150.0}
    - {from: good-72, to: good-112, hours: 1.5, cost: 150.0}
    - {from: good-72, to: good-122, hours: 1.5, cost: 150.0}
    - {from: good-72, to: good-132, hours: 1.5, cost: 150.0}
    - {from: good-72, to: good-142, hours: 1.5, cost: 150.0}
    - {from: good-82, to: good-2, hours: 1.5, cost: 150.0}
    - {from: good-82, to: good-12, hours: 1.5, cost: 150.0}
    - {from: good-82, to: good-22, hours: 1.5, cost: 150.0}
    - {from: good-82, to: good-32, hours: 1.5, cost: 150.0}
    - {from: good-82, to: good-42, hours: 1.5, cost: 150.0}
    - {from: good-82, to: good-52, hours: 0.5, cost: 50.0}
    - {from: good-82, to: good-62, hours: 0.5, cost: 50.0}
    - {from: good-82, to: good-72, hours: 0.5, cost: 50.0}
    - {from: good-82, to: good-92, hours: 0.5, cost: 50.0}
    - {from: good-82, to: good-102, hours: 1.5, cost: 150.0}
    - {from: good-82, to: good-112, hours: 1.5, cost: 150.0}
    - {from: good-82, to: good-122, hours: 1.5, cost: 150.0}
    - {from: good-82, to: good-132, hours: 1.5, cost: 150.0}
    - {from: good-82, to: good-142, hours: 1.5, cost: 150.0}
    - {from: good-92, to: good-2, hours: 1.5, cost: 150.0}
    - {from: good-92, to: good-12, hours: 1.5, cost: 150.0}
    - {from: good-92, to: good-22, hours: 1.5, cost: 150.0}
    - {from: good-92, to: good-32, hours: 1.5, cost: 150.0}
    - {from: good-92, to: good-42, hours: 1.5, cost: 150.0}
    - {from: good-92, to: good-52, hours: 0.5, cost: 50.0}
    - {from: good-92, to: good-62, hours: 0.5, cost: 50.0}
    - {from: good-92, to: good-72, hours: 0.5, cost: 50.0}
    - {from: good-92, to: good-82, hours: 0.5, cost: 50.0}
    - {from: good-92, to: good-102, hours: 1.5, cost: 150.0}
    - {from: good-92, to: good-112, hours: 1.5, cost: 150.0}
    - {from: good-92, to: good-122, hours: 1.5, cost: 150.0}
    - {from: good-92, to: good-132, hours: 1.5, cost: 150.0}
    - {from: good-92, to: good-142, hours: 1.5, cost: 150.0}
    - {from: good-102, to: good-2, hours: 1.5, cost: 150.0}
    - {from: good-102, to: good-12, hours: 1.5, cost: 150.0}
    - {from: good-102, to: good-22, hours: 1.5, cost: 150.0}
    - {from: good-102, to: good-32, hours: 1.5, cost: 150.0}
    - {from: good-102, to: good-42, hours: 1.5, cost: 150.0}
    - {from: good-102, to: good-52, hours: 1.5, cost: 150.0}
    - {from: good-102, to: good-62, hours: 1.5, cost: 150.0}
    - {from: good-102, to: good-72, hours: 1.5, cost: 150.0}
    - {from: good-102, to: good-82, hours: 1.5, cost: 150.0}
    - {from: good-102, to: good-92, hours: 1.5, cost: 150.0}
    - {from: good-102, to: good-112, hours: 0.5, cost: 50.0}
    - {from: good-102, to: good-122, hours: 0.5, cost: 50.0}
    - {from: good-102, to: good-132, hours: 0.5, cost: 50.0}
    - {from: good-102, to: good-142, hours: 0.5, cost: 50.0}
    - {from: good-112, to: good-2, hours: 1.5, cost: 150.0}
    - {from: good-112, to: good-12, hours: 1.5, cost: 150.0}
    - {from: good-112, to: good-22, hours: 1.5, cost: 150.0}
    - {from: good-112, to: good-32, hours: 1.5, cost: 150.0}
    - {from: good-112, to: good-42, hours: 1.5, cost: 150.0}
    - {from: good-112, to: good-52, hours: 1.5, cost: 150.0}
    - {from: good-112, to: good-62, hours: 1.5, cost: 150.0}
    - {from: good-112, to: good-72, hours: 1.5, cost: 150.0}
    - {from: good-112, to: good-82, hours: 1.5, cost: 150.0}
    - {from: good-112, to: good-92, hours: 1.5, cost: 150.0}
    - {from: good-112, to: good-102, hours: 0.5, cost: 50.0}
    - {from: good-112, to: good-122, hours: 0.5, cost: 50.0}
    - {from: good-112, to: good-132, hours: 0.5, cost: 50.0}
    - {from: good-112, to: good-142, hours: 0.5, cost: 50.0}
    - {from: good-122, to: good-2, hours: 1.5, cost: 150.0}
    - {from: good-122, to: good-12, hours: 1.5, cost: 150.0}
    - {from: good-122, to: good-22, hours: 1.5, cost: 150.0}
    - {from: good-122, to: good-32, hours: 1.5, cost: 150.0}
    - {from: good-122, to: good-42, hours: 1.5, cost: 150.0}
    - {from: good-122, to: good-52, hours: 1.5, cost: 150.0}
    - {from: good-122, to: good-62, hours: 1.5, cost: 150.0}
    - {from: good-122, to: good-72, hours: 1.5, cost: 150.0}
    - {from: good-122, to: good-82, hours: 1.5, cost: 150.0}
    - {from: good-122, to: good-92, hours: 1.5, cost: 150.0}
    - {from: good-122, to: good-102, hours: 0.5, cost: 50.0}
    - {from: good-122, to: good-112, hours: 0.5, cost: 50.0}
    - {from: good-122, to: good-132, hours: 0.5, cost: 50.0}
    - {from: good-122, to: good-142, hours: 0.5, cost: 50.0}
    - {from: good-132, to: good-2, hours: 1.5, cost: 150.0}
    - {from: good-132, to: good-12, hours: 1.5, cost: 150.0}
    - {from: good-132, to: good-22, hours: 1.5, cost: 150.0}
    - {from: good-132, to: good-32, hours: 1.5, cost: 150.0}
    - {from: good-132, to: good-42, hours: 1.5, cost: 150.0}
    - {from: good-132, to: good-52, hours: 1.5, cost: 150.0}
    - {from: good-132, to: good-62, hours: 1.5, cost: 150.0}
    - {from: good-132, to: good-72, hours: 1.5, cost: 150.0}
    - {from: good-132, to: good-82, hours: 1.5, cost: 150.0}
    - {from: good-132, to: good-92, hours: 1.5, cost: 150.0}
    - {from: good-132, to: good-102, hours: 0.5, cost: 50.0}
    - {from: good-132, to: good-112, hours: 0.5, cost: 50.0}
    - {from: good-132, to: good-122, hours: 0.5, cost: 50.0}
    - {from: good-132, to: good-142, hours: 0.5, cost: 50.0}
    - {from: good-142, to: good-2, hours: 1.5, cost: 150.0}
    - {from: good-142, to: good-12, hours: 1.5, cost: 150.0}
    - {from: good-142, to: good-22, hours: 1.5, cost: 150.0}
    - {from: good-142, to: good-32, hours: 1.5, cost: 150.0}
    - {from: good-142, to: good-42, hours: 1.5, cost: 150.0}
    - {from: good-142, to: good-52, hours: 1.5, cost: 150.0}
    - {from: good-142, to: good-62, hours: 1.5, cost: 150.0}
    - {from: good-142, to: good-72, hours: 1.5, cost: 150.0}
    - {from: good-142, to: good-82, hours: 1.5, cost: 150.0}
    - {from: good-142, to: good-92, hours: 1.5, cost: 150.0}
    - {from: good-142, to: good-102, hours: 0.5, cost: 50.0}
    - {from: good-142, to: good-112, hours: 0.5, cost: 50.0}
    - {from: good-142, to: good-122, hours: 0.5, cost: 50.0}
    - {from: good-142, to: good-132, hours: 0.5, cost: 50.0}
  filler-3:
    capacity: 120
    initial_setup: good-3
    makes:
      good-3: {rate: 1000}
      good-13: {rate: 1000}
      good-23: {rate: 1000}
      good-33: {rate: 1000}
      good-43: {rate: 1000}
      good-53: {rate: 1000}
      good-63: {rate: 1000}
      good-73: {rate: 1000}
      good-83: {rate: 1000}
      good-93: {rate: 1000}
      good-103: {rate: 1000}
      good-113: {rate: 1000}
      good-123: {rate: 1000}
      good-133: {rate: 1000}
      good-143: {rate: 1000}
    changeovers:
    - {from: good-3, to: good-13, hours: 0.5, cost: 50.0}
    - {from: good-3, to: good-23, hours: 0.5, cost: 50.0}
    - {from: good-3, to: good-33, hours: 0.5, cost: 50.0}
    - {from: good-3, to: good-43, hours: 0.5, cost: 50.0}
    - {from: good-3, to: good-53, hours: 1.5, cost: 150.0}
    - {from: good-3, to: good-63, hours: 1.5, cost: 150.0}
    - {from: good-3, to: good-73, hours: 1.5, cost: 150.0}
    - {from: good-3, to: good-83, hours: 1.5, cost: 150.0}
    - {from: good-3, to: good-93, hours: 1.5, cost: 150.0}
    - {from: good-3, to: good-103, hours: 1.5, cost: 150.0}
    - {from: good-3, to: good-113, hours: 1.5, cost: 150.0}
    - {from: good-3, to: good-123, hours: 1.5, cost: 150.0}
    - {from: good-3, to: good-133, hours: 1.5, cost: 150.0}
    - {from: good-3, to: good-143, hours: 1.5, cost: 150.0}
    - {from: good-13, to: good-3, hours: 0.5, cost: 50.0}
    - {from: good-13, to: good-23, hours: 0.5, cost: 50.0}
    - {from: good-13, to: good-33, hours: 0.5, cost: 50.0}
    - {from: good-13, to: good-43, hours: 0.5, cost: 50.0}
    - {from: good-13, to: good-53, hours: 1.5, cost: 150.0}
    - {from: good-13, to: good-63, hours: 1.5, cost: 150.0}
    - {from: good-13, to: good-73, hours: 1.5, cost: 150.0}
    - {from: good-13, to: good-83, hours: 1.5, cost: 150.0}
    - {from: good-13, to: good-93, hours: 1.5, cost: 150.0}
    - {from: good-13, to: good-103, hours: 1.5, cost: 150.0}
    - {from: good-13, to: good-113, hours: 1.5, cost: 150.0}
    - {from: good-13, to: good-123, hours: 1.5, cost: 150.0}
    - {from: good-13, to: good-133, hours: 1.5, cost: 150.0}
    - {from: good-13, to: good-143, hours: 1.5, cost: 150.0}
    - {from: good-23, to: good-3, hours: 0.5, cost: 50.0}
    - {from: good-23, to: good-13, hours: 0.5, cost: 50.0}
    - {from: good-23, to: good-33, hours: 0.5, cost: 50.0}
    - {from: good-23, to: good-43, hours: 0.5, cost: 50.0}
    - {from: good-23, to: good-53, hours: 1.5, cost: 150.0}
    - {from: good-23, to: good-63, hours: 1.5, cost: 150.0}
    - {from: good-23, to: good-73, hours: 1.5, cost: 150.0}
    - {from: good-23, to: good-83, hours: 1.5, cost: 150.0}
    - {from: good-23, to: good-93, hours: 1.5, cost: 150.0}
    - {from: good-23, to: good-103, hours: 1.5, cost: 150.0}
    - {from: good-23, to: good-113, hours: 1.5, cost: 150.0}
    - {from: good-23, to: good-123, hours: 1.5, cost: 150.0}
    - {from: good-23, to: good-133, hours: 1.5, cost: 150.0}
    - {from: good-23, to: good-143, hours: 1.5, cost: 150.0}
    - {from: good-33, to: good-3, hours: 0.5, cost: 50.0}
    - {from: good-33, to: good-13, hours: 0.5, cost: 50.0}
    - {from: good-33, to: good-23, hours: 0.5, cost: 50.0}
    - {from: good-33, to: good-43, hours: 0.5, cost: 50.0}
    - {from: good-33, to: good-53, hours: 1.5, cost: 150.0}
    - {from: good-33, to: good-63, hours: 1.5, cost: 150.0}
    - {from: good-33, to: good-73, hours: 1.5, cost: 150.0}
    - {from: good-33, to: good-83, hours: 1.5, cost: 150.0}
    - {from: good-33, to: good-93, hours: 1.5, cost: 150.0}
    - {from: good-33, to: good-103, hours: 1.5, cost: 150.0}
    - {from: good-33, to: good-113, hours: 1.5, cost: 150.0}
    - {from: good-33, to: good-123, hours: 1.5, cost: 150.0}
    - {from: good-33, to: good-133, hours: 1.5, cost: 150.0}
    - {from: good-33, to: good-143, hours: 1.5, cost: 150.0}
    - {from: good-43, to: good-3, hours: 0.5, cost: 50.0}
    - {from: good-43, to: good-13, hours: 0.5, cost: 50.0}
    - {from: good-43, to: good-23, hours: 0.5, cost: 50.0}
    - {from: good-43, to: good-33, hours: 0.5, cost: 50.0}
    - {from: good-43, to: good-53, hours: 1.5, cost: 150.0}
    - {from: good-43, to: good-63, hours: 1.5, cost: 150.0}
    - {from: good-43, to: good-73, hours: 1.5, cost: 150.0}
    - {from: good-43, to: good-83, hours: 1.5, cost: 150.0}
    - {from: good-43, to: good-93, hours: 1.5, cost: 150.0}
    - {from: good-43, to: good-103, hours: 1.5, cost: 150.0}
    - {from: good-43, to: good-113, hours: 1.5, cost: 150.0}
    - {from: good-43, to: good-123, hours: 1.5, cost: 150.0}
    - {from: good-43, to: good-133, hours: 1.5, cost: 150.0}
    - {from: good-43, to: good-143, hours: 1.5, cost: 150.0}
    - {from: good-53, to: good-3, hours: 1.5, cost: 150.0}
    - {from: good-53, to: good-13, hours: 1.5, cost: 150.0}
    - {from: good-53, to: good-23, hours: 1.5, cost: 150.0}
    - {from: good-53, to: good-33, hours: 1.5, cost: 150.0}
    - {from: good-53, to: good-43, hours: 1.5, cost: 150.0}
    - {from: good-53, to: good-63, hours: 0.5, cost: 50.0}
    - {from: good-53, to: good-73, hours: 0.5, cost: 50.0}
    - {from: good-53, to: good-83, hours: 0.5, cost: 50.0}
    - {from: good-53, to: good-93, hours: 0.5, cost: 50.0}
    - {from: good-53, to: good-103, hours: 1.5, cost: 150.0}
    - {from: good-53, to: good-113, hours: 1.5, cost: 150.0}
    - {from: good-53, to: good-123, hours: 1.5, cost: 150.0}
    - {from: good-53, to: good-133, hours: 1.5, cost: 150.0}
    - {from: good-53, to: good-143, hours: 1.5, cost: 150.0}
    - {from: good-63, to: good-3, hours: 1.5, cost: 150.0}
    - {from: good-63, to: good-13, hours: 1.5, cost: 150.0}
    - {from: good-63, to: good-23, hours: 1.5, cost: 150.0}
    - {from: good-63, to: good-33, hours: 1.5, cost: 150.0}
    - {from: good-63, to: good-43, hours: 1.5, cost: 150.0}
    - {from: good-63, to: good-53, hours: 0.5, cost: 50.0}
    - {from: good-63, to: good-73, hours: 0.5, cost: 50.0}
    - {from: good-63, to: good-83, hours: 0.5, cost: 50.0}
    - {from: good-63, to: good-93, hours: 0.5, cost: 50.0}
    - {from: good-63, to: good-103, hours: 1.5, cost: 150.0}
    - {from: good-63, to: good-113, hours: 1.5, cost: 150.0}
    - {from: good-63, to: good-123, hours: 1.5, cost: 150.0}
    - {from: good-63, to: good-133, hours: 1.5, cost: 150.0}
    - {from: good-63, to: good-143, hours: 1.5, cost: 150.0}
    - {from: good-73, to: good-3, hours: 1.5, cost: 150.0}
    - {from: good-73, to: good-13, hours: 1.5, cost: 150.0}
    - {from: good-73, to: good-23, hours: 1.5, cost: 150.0}
    - {from: good-73, to: good-33, hours: 1.5, cost: 150.0}
    - {from: good-73, to: good-43, hours: 1.5, cost: 150.0}
    - {from: good-73, to: good-53, hours: 0.5, cost: 50.0}
    - {from: good-73, to: good-63, hours: 0.5, cost: 50.0}
    - {from: good-73, to: good-83, hours: 0.5, cost: 50.0}
    - {from: good-73, to: good-93, hours: 0.5, cost: 50.0}
    - {from: good-73, to: good-103, hours: 1.5, cost: 150.0}
    - {from: good-73, to: good-113, hours: 1.5, cost: 150.0}
    - {from: good-73, to: good-123, hours: 1.5, cost: 150.0}
    - {from: good-73, to: good-133, hours: 1.5, cost: 150.0}
    - {from: good-73, to: good-143, hours: 1.5, cost: 150.0}
    - {from: good-83, to: good-3, hours: 1.5, cost: 150.0}
    - {from: good-83, to: good-13, hours: 1.5, cost: 150.0}
    - {from: good-83, to: good-23, hours: 1.5, cost: 150.0}
    - {from: good-83, to: good-33, hours: 1.5, cost: 150.0}
    - {from: good-83, to: good-43, hours: 1.5, cost: 150.0}
    - {from: good-83, to: good-53, hours: 0.5, cost: 50.0}
    - {from: good-83, to: good-63, hours: 0.5, cost: 50.0}
    - {from: good-83, to: good-73, hours: 0.5, cost: 50.0}
    - {from: good-83, to: good-93, hours: 0.5, cost: 50.0}
    - {from: good-83, to: good-103, hours: 1.5, cost: 150.0}
    - {from: good-83, to: good-113, hours: 1.5, cost: 150.0}
    - {from: good-83, to: good-123, hours: 1.5, cost: 150.0}
    - {from: good-83, to: good-133, hours: 1.5, cost: 150.0}
    - {from: good-83, to: good-143, hours: 1.5, cost: 150.0}
    - {from: good-93, to: good-3, hours: 1.5, cost: 150.0}
    - {from: good-93, to: good-13, hours: 1.5, cost: 150.0}
    - {from: good-93, to: good-23, hours: 1.5, cost: 150.0}
    - {from: good-93, to: good-33, hours: 1.5, cost: 150.0}
    - {from: good-93, to: good-43, hours: 1.5, cost: 150.0}
    - {from: good-93, to: good-53, hours: 0.5, cost: 50.0}
    - {from: good-93, to: good-63, hours: 0.5, cost: 50.0}
    - {from: good-93, to: good-73, hours: 0.5, cost: 50.0}
    - {from: good-93, to: good-83, hours: 0.5, cost: 50.0}
    - {from: good-93, to: good-103, hours: 1.5, cost: 150.0}
    - {from: good-93, to: good-113, hours: 1.5, cost: 150.0}
    - {from: good-93, to: good-123, hours: 1.5, cost: 150.0}
    - {from: good-93, to: good-133, hours: 1.5, cost: 150.0}
    - {from: good-93, to: good-143, hours: 1.5, cost: 150.0}
    - {from: good-103, to: good-3, hours: 1.5, cost: 150.0}
    - {from: good-103, to: good-13, hours: 1.5, cost: 150.0}
    - {from: good-103, to: good-23, hours: 1.5, cost: 150.0}
    - {from: good-103, to: good-33, hours: 1.5, cost: 150.0}
    - {from: good-103, to: good-43, hours: 1.5, cost: 150.0}
    - {from: good-103, to: good-53, hours: 1.5, cost: 150.0}
    - {from: good-103, to: good-63, hours: 1.5, cost: 150.0}
    - {from: good-103, to: good-73, hours: 1.5, cost: 150.0}
    - {from: good-103, to: good-83, hours: 1.5, cost: 150.0}
    - {from: good-103, to: good-93, hours: 1.5, cost: 150.0}
    - {from: good-103, to: good-113, hours: 0.5, cost: 50.0}
    - {from: good-103, to: good-123, hours: 0.5, cost: 50.0}
    - {from: good-103, to: good-133, hours: 0.5, cost: 50.0}
    - {from: good-103, to: good-143, hours: 0.5, cost: 50.0}
    - {from: good-113, to: good-3, hours: 1.5, cost: 150.0}
    - {from: good-113, to: good-13, hours: 1.5, cost: 150.0}
    - {from: good-113, to: good-23, hours: 1.5, cost: 150.0}
    - {from: good-113, to: good-33, hours: 1.5, cost: 150.0}
    - {from: good-113, to: good-43, hours: 1.5, cost: 150.0}
    - {from: good-113, to: good-53, hours: 1.5, cost: 150.0}
    - {from: good-113, to: good-63, hours: 1.5, cost: 150.0}
    - {from: good-113, to: good-73, hours: 1.5, cost: 150.0}
    - {from: good-113, to: good-83, hours: 1.5, cost: 150.0}
    - {from: good-113, to: good-93, hours: 1.5, cost: 150.0}
    - {from: good-113, to: good-103, hours: 0.5, cost: 50.0}
    - {from: good-113, to: good-123, hours: 0.5, cost: 50.0}
    - {from: good-113, to: good-133, hours: 0.5, cost: 50.0}
    - {from: good-113, to: good-143, hours: 0.5, cost: 50.0}
    - {from: good-123, to: good-3, hours: 1.5, cost: 150.0}
    - {from: good-123, to: good-13, hours: 1.5, cost: 150.0}
    - {from: good-123, to: good-23, hours: 1.5, cost: 150.0}
    - {from: good-123, to: good-33, hours: 1.5, cost: 150.0}
    - {from: good-123, to: good-43, hours: 1.5, cost: 150.0}
    - {from: good-123, to: good-53, hours: 1.5, cost: 150.0}
    - {from: good-123, to: good-63, hours: 1.5, cost: 150.0}
    - {from: good-123, to: good-73, hours: 1.5, cost: 150.0}
    - {from: good-123, to: good-83, hours: 1.5, cost: 150.0}
    - {from: good-123, to: good-93, hours: 1.5, cost: 150.0}
    - {from: good-123, to: good-103, hours: 0.5, cost: 50.0}
    - {from: good-123, to: good-113, hours: 0.5, cost: 50.0}
    - {from: good-123, to: good-133, hours: 0.5, cost: 50.0}
    - {from: good-123, to: good-143, hours: 0.5, cost: 50.0}
    - {from: good-133, to: good-3, hours: 1.5, cost: 150.0}
    - {from: good-133, to: good-13, hours: 1.5, cost: 150.0}
    - {from: good-133, to: good-23, hours: 1.5, cost: 150.0}
    - {from: good-133, to: good-33, hours: 1.5, cost: 150.0}
    - {from: good-133, to: good-43, hours: 1.5, cost: 150.0}
    - {from: good-133, to: good-53, hours: 1.5, cost: 150.0}
    - {from: good-133, to: good-63, hours: 1.5, cost: 150.0}
    - {from: good-133, to: good-73, hours: 1.5, cost: 150.0}
    - {from: good-133, to: good-83, hours: 1.5, cost: 150.0}
    - {from: good-133, to: good-93, hours: 1.5, cost: 150.0}
    - {from: good-133, to: good-103, hours: 0.5, cost: 50.0}
    - {from: good-133, to: good-113, hours: 0.5, cost: 50.0}
    - {from: good-133, to: good-123, hours: 0.5, cost: 50.0}
    - {from: good-133, to: good-143, hours: 0.5, cost: 50.0}
    - {from: good-143, to: good-3, hours: 1.5, cost: 150.0}
    - {from: good-143, to: good-13, hours: 1.5, cost: 150.0}
    - {from: good-143, to: good-23, hours: 1.5, cost: 150.0}
    - {from: good-143, to: good-33, hours: 1.5, cost: 150.0}
    - {from: good-143, to: good-43, hours: 1.5, cost: 150.0}
    - {from: good-143, to: good-53, hours: 1.5, cost: 150.0}
    - {from: good-143, to: good-63, hours: 1.5, cost: 150.0}
    - {from: good-143, to: good-73, hours: 1.5, cost: 150.0}
    - {from: good-143, to: good-83, hours: 1.5, cost: 150.0}
    - {from: good-143, to: good-93, hours: 1.5, cost: 150.0}
    - {from: good-143, to: good-103, hours: 0.5, cost: 50.0}
    - {from: good-143, to: good-113, hours: 0.5, cost: 50.0}
    - {from: good-143, to: good-123, hours: 0.5, cost: 50.0}
    - {from: good-143, to: good-133, hours: 0.5, cost: 50.0}
  filler-4:
    capacity: 120
    initial_setup: good-4
    makes:
      good-4: {rate: 1000}
      good-14: {rate: 1000}
      good-24: {rate: 1000}
      good-34: {rate: 1000}
      good-44: {rate: 1000}
      good-54: {rate: 1000}
      good-64: {rate: 1000}
      good-74: {rate: 1000}
      good-84: {rate: 1000}
      good-94: {rate: 1000}
      good-104: {rate: 1000}
      good-114: {rate: 1000}
      good-124: {rate: 1000}
      good-134: {rate: 1000}
      good-144: {rate: 1000}
    changeovers:
    - {from: good-4, to: good-14, hours: 0.5, cost: 50.0}
    - {from: good-4, to: good-24, hours: 0.5, cost: 50.0}
    - {from: good-4, to: good-34, hours: 0.5, cost: 50.0}
    - {from: good-4, to: good-44, hours: 0.5, cost: 50.0}
    - {from: good-4, to: good-54, hours: 1.5, cost: 150.0}
    - {from: good-4, to: good-64, hours: 1.5, cost: 150.0}
    - {from: good-4, to: good-74, hours: 1.5, cost: 150.0}
    - {from: good-4, to: good-84, hours: 1.5, cost: 150.0}
    - {from: good-4, to: good-94, hours: 1.5, cost: 150.0}
    - {from: good-4, to: good-104, hours: 1.5, cost: 150.0}
    - {from: good-4, to: good-114, hours: 1.5, cost: 150.0}
    - {from: good-4, to: good-124, hours: 1.5, cost: 150.0}
    - {from: good-4, to: good-134, hours: 1.5, cost: 150.0}
    - {from: good-4, to: good-144, hours: 1.5, cost: 150.0}
    - {from: good-14, to: good-4, hours: 0.5, cost: 50.0}
    - {from: good-14, to: good-24, hours: 0.5, cost: 50.0}
    - {from: good-14, to: good-34, hours: 0.5, cost: 50.0}
    - {from: good-14, to: good-44, hours: 0.5, cost: 50.0}
    - {from: good-14, to: good-54, hours: 1.5, cost: 150.0}
    - {from: good-14, to: good-64, hours: 1.5, cost: 150.0}
    - {from: good-14, to: good-74, hours: 1.5, cost: 150.0}
    - {from: good-14, to: good-84, hours: 1.5, cost: 150.0}
    - {from: good-14, to: good-94, hours: 1.5, cost: 150.0}
    - {from: good-14, to: good-104, hours: 1.5, cost: 150.0}
    - {from: good-14, to: good-114, hours: 1.5, cost: 150.0}
    - {from: good-14, to: good-124, hours: 1.5, cost: 150.0}
    - {from: good-14, to: good-134, hours: 1.5, cost: 150.0}
    - {from: good-14, to: good-144, hours: 1.5, cost: 150.0}
    - {from: good-24, to: good-4, hours: 0.5, cost: 50.0}
    - {from: good-24, to: good-14, hours: 0.5, cost: 50.0}
    - {from: good-24, to: good-34, hours: 0.5, cost: 50.0}
    - {from: good-24, to: good-44, hours: 0.5, cost: 50.0}
    - {from: good-24, to: good-54, hours: 1.5, cost: 150.0}
    - {from: good-24, to: good-64, hours: 1.5, cost: 150.0}
    - {from: good-24, to: good-74, hours: 1.5, cost: 150.0}
    - {from: good-24, to: good-84, hours: 1.5, cost: 150.0}
    - {from: good-24, to: good-94, hours: 1.5, cost: 150.0}
    - {from: good-24, to: good-104, hours: 1.5, cost: 150.0}
    - {from: good-24, to: good-114, hours: 1.5, cost: 150.0}
    - {from: good-24, to: good-124, hours: 1.5, cost: 150.0}
    - {from: good-24, to: good-134, hours: 1.5, cost: 150.0}
    - {from: good-24, to: good-144, hours: 1.5, cost: 150.0}
    - {from: good-34, to: good-4, hours: 0.5, cost: 50.0}
    - {from: good-34, to: good-14, hours: 0.5, cost: 50.0}
    - {from: good-34, to: good-24, hours: 0.5, cost: 50.0}
    - {from: good-34, to: good-44, hours: 0.5, cost: 50.0}
    - {from: good-34, to: good-54, hours: 1.5, cost: 150.0}
    - {from: good-34, to: good-64, hours: 1.5, cost: 150.0}
    - {from: good-34, to: good-74, hours: 1.5, cost: 150.0}
    - {from: good-34, to: good-84, hours: 1.5, cost: 150.0}
    - {from: good-34, to: good-94, hours: 1.5, cost: 150.0}
    - {from: good-34, to: good-104, hours: 1.5, cost: 150.0}
    - {from: good-34, to: good-114, hours: 1.5, cost: 150.0}
    - {from: good-34, to: good-124, hours: 1.5, cost: 150.0}
    - {from: good-34, to: good-134, hours: 1.5, cost: 150.0}
    - {from: good-34, to: good-144, hours: 1.5, cost: 150.0}
    - {from: good-44, to: good-4, hours: 0.5, cost: 50.0}
    - {from: good-44, to: good-14, hours: 0.5, cost: 50.0}
    - {from: good-44, to: good-24, hours: 0.5, cost: 50.0}
    - {from: good-44, to: good-34, hours: 0.5, cost: 50.0}
    - {from: good-44, to: good-54, hours: 1.5, cost: 150.0}
    - {from: good-44, to: good-64, hours: 1.5, cost: 150.0}
    - {from: good-44, to: good-74, hours: 1.5, cost: 150.0}
    - {from: good-44, to: good-84, hours: 1.5, cost: 150.0}
    - {from: good-44, to: good-94, hours: 1.5, cost: 150.0}
    - {from: good-44, to: good-104, hours: 1.5, cost: 150.0}
    - {from: good-44, to: good-114, hours: 1.5, cost: 150.0}
    - {from: good-44, to: good-124, hours: 1.5, cost: 150.0}
    - {from: good-44, to: good-134, hours: 1.5, cost: 150.0}
    - {from: good-44, to: good-144, hours: 1.5, cost: 150.0}
    - {from: good-54, to: good-4, hours: 1.5, cost: 150.0}
    - {from: good-54, to: good-14, hours: 1.5, cost: 150.0}
    - {from: good-54, to: good-24, hours: 1.5, cost: 150.0}
    - {from: good-54, to: good-34, hours: 1.5, cost: 150.0}
    - {from: good-54, to: good-44, hours: 1.5, cost: 150.0}
    - {from: good-54, to: good-64, hours: 0.5, cost: 50.0}
    - {from: good-54, to: good-74, hours: 0.5, cost: 50.0}
    - {from: good-54, to: good-84, hours: 0.5, cost: 50.0}
    - {from: good-54, to: good-94, hours: 0.5, cost: 50.0}
    - {from: good-54, to: good-104, hours: 1.5, cost: 150.0}
    - {from: good-54, to: good-114, hours: 1.5, cost: 150.0}
    - {from: good-54, to: good-124, hours: 1.5, cost: 150.0}
    - {from: good-54, to: good-134, hours: 1.5, cost: 150.0}
    - {from: good-54, to: good-144, hours: 1.5, cost: 150.0}
    - {from: good-64, to: good-4, hours: 1.5, cost: 150.0}
    - {from: good-64, to: good-14, hours: 1.5, cost: 150.0}
    - {from: good-64, to: good-24, hours: 1.5, cost: 150.0}
    - {from: good-64, to: good-34, hours: 1.5, cost: 150.0}
    - {from: good-64, to: good-44, hours: 1.5, cost: 150.0}
    - {from: good-64, to: good-54, hours: 0.5, cost: 50.0}
    - {from: good-64, to: good-74, hours: 0.5, cost: 50.0}
    - {from: good-64, to: good-84, hours: 0.5, cost: 50.0}
    - {from: good-64, to: good-94, hours: 0.5, cost: 50.0}
    - {from: good-64, to: good-104, hours: 1.5, cost: 150.0}
    - {from: good-64, to: good-114, hours: 1.5, cost: 150.0}
    - {from: good-64, to: good-124, hours: 1.5, cost: 150.0}
    - {from: good-64, to: good-134, hours: 1.5, cost: 150.0}
    - {from: good-64, to: good-144, hours: 1.5, cost: 150.0}
    - {from: good-74, to: good-4, hours: 1.5, cost: 150.0}
    - {from: good-74, to: good-14, hours: 1.5, cost: 150.0}
    - {from: good-74, to: good-24, hours: 1.5, cost: 150.0}
    - {from: good-74, to: good-34, hours: 1.5, cost: 150.0}
    - {from: good-74, to: good-44, hours: 1.5, cost: 150.0}
    - {from: good-74, to: good-54, hours: 0.5, cost: 50.0}
    - {from: good-74, to: good-64, hours: 0.5, cost: 50.0}
    - {from: good-74, to: good-84, hours: 0.5, cost: 50.0}
    - {from: good-74, to: good-94, hours: 0.5, cost: 50.0}
    - {from: good-74, to: good-104, hours: 1.5, cost: 150.0}
    - {from: good-74, to: good-114, hours: 1.5, cost: 150.0}
    - {from: good-74, to: good-124, hours: 1.5, cost: 150.0}
    - {from: good-74, to: good-134, hours: 1.5, cost: 150.0}
    - {from: good-74, to: good-144, hours: 1.5, cost: 150.0}
    - {from: good-84, to: good-4, hours: 1.5, cost: 150.0}
    - {from: good-84, to: good-14, hours: 1.5, cost: 150.0}
    - {from: good-84, to: good-24, hours: 1.5, cost: 150.0}
    - {from: good-84, to: good-34, hours: 1.5, cost: 150.0}
    - {from: good-84, to: good-44, hours: 1.5, cost: 150.0}
    - {from: good-84, to: good-54, hours: 0.5, cost: 50.0}
    - {from: good-84, to: good-64, hours: 0.5, cost: 50.0}
    - {from: good-84, to: good-74, hours: 0.5, cost: 50.0}
    - {from: good-84, to: good-94, hours: 0.5, cost: 50.0}
    - {from: good-84, to: good-104, hours: 1.5, cost: 150.0}
    - {from: good-84, to: good-114, hours: 1.5, cost: 150.0}
    - {from: good-84, to: good-124, hours: 1.5, cost: 150.0}
    - {from: good-84, to: good-134, hours: 1.5, cost: 150.0}
    - {from: good-84, to: good-144, hours: 1.5, cost: 150.0}
    - {from: good-94, to: good-4, hours: 1.5, cost: 150.0}
    - {from: good-94, to: good-14, hours: 1.5, cost: 150.0}
    - {from: good-94, to: good-24, hours: 1.5, cost: 150.0}
    - {from: good-94, to: good-34, hours: 1.5, cost: 150.0}
    - {from: good-94, to: good-44, hours: 1.5, cost: 150.0}
    - {from: good-94, to: good-54, hours: 0.5, cost: 50.0}
    - {from: good-94, to: good-64, hours: 0.5, cost: 50.0}
    - {from: good-94, to: good-74, hours: 0.5, cost: 50.0}
    - {from: good-94, to: good-84, hours: 0.5, cost: 50.0}
    - {from: good-94, to: good-104, hours: 1.5, cost: 150.0}
    - {from: good-94, to: good-114, hours: 1.5, cost: 150.0}
    - {from: good-94, to: good-124, hours: 1.5, cost: 150.0}
    - {from: good-94, to: good-134, hours: 1.5, cost: 150.0}
    - {from: good-94, to: good-144, hours: 1.5, cost: 150.0}
    - {from: good-104, to: good-4, hours: 1.5, cost: 150.0}
    - {from: good-104, to: good-14, hours: 1.5, cost: 150.0}
    - {from: good-104, to: good-24, hours: 1.5, cost: 150.0}
    - {from: good-104, to: good-34, hours: 1.5, cost: 150.0}
    - {from: good-104, to: good-44, hours: 1.5, cost: 150.0}
    - {from: good-104, to: good-54, hours: 1.5, cost: 150.0}
    - {from: good-104, to: good-64, hours: 1.5, cost: 150.0}
    - {from: good-104, to: good-74, hours: 1.5, cost: 150.0}
    - {from: good-104, to: good-84, hours: 1.5, cost: 150.0}
    - {from: good-104, to: good-94, hours: 1.5, cost: 150.0}
    - {from: good-104, to: good-114, hours: 0.5, cost: 50.0}
    - {from: good-104, to: good-124, hours: 0.5, cost: 50.0}
    - {from: good-104, to: good-134, hours: 0.5, cost: 50.0}
    - {from: good-104, to: good-144, hours: 0.5, cost: 50.0}
    - {from: good-114, to: good-4, hours: 1.5, cost: 150.0}
    - {from: good-114, to: good-14, hours: 1.5, cost: 150.0}
    - {from: good-114, to: good-24, hours: 1.5, cost: 150.0}
    - {from: good-114, to: good-34, hours: 1.5, cost: 150.0}
    - {from: good-114, to: good-44, hours: 1.5, cost: 150.0}
    - {from: good-114, to: good-54, hours: 1.5, cost: 150.0}
    - {from: good-114, to: good-64, hours: 1.5, cost: 150.0}
    - {from: good-114, to: good-74, hours: 1.5, cost: 150.0}
    - {from: good-114, to: good-84, hours: 1.5, cost: 150.0}
    - {from: good-114, to: good-94, hours: 1.5, cost: 150.0}
    - {from: good-114, to: good-104, hours: 0.5, cost: 50.0}
    - {from: good-114, to: good-124, hours: 0.5, cost: 50.0}
    - {from: good-114, to: good-134, hours: 0.5, cost: 50.0}
    - {from: good-114, to: good-144, hours: 0.5, cost: 50.0}
    - {from: good-124, to: good-4, hours: 1.5, cost: 150.0}
    - {from: good-124, to: good-14, hours: 1.5, cost: 150.0}
    - {from: good-124, to: good-24, hours: 1.5, cost: 150.0}
    - {from: good-124, to: good-34, hours: 1.5, cost: 150.0}
    - {from: good-124, to: good-44, hours: 1.5, cost: 150.0}
    - {from: good-124, to: good-54, hours: 1.5, cost: 150.0}
    - {from: good-124, to: good-64, hours: 1.5, cost: 150.0}
    - {from: good-124, to: good-74, hours: 1.5, cost: 150.0}
    - {from: good-124, to: good-84, hours: 1.5, cost: 150.0}
    - {from: good-124, to: good-94, hours: 1.5, cost: 150.0}
    - {from: good-124, to: good-104, hours: 0.5, cost: 50.0}
    - {from: good-124, to: good-114, hours: 0.5, cost: 50.0}
    - {from: good-124, to: good-134, hours: 0.5, cost: 50.0}
    - {from: good-124, to: good-144, hours: 0.5, cost: 50.0}
    - {from: good-134, to: good-4, hours: 1.5, cost: 150.0}
    - {from: good-134, to: good-14, hours: 1.5, cost: 150.0}
    - {from: good-134, to: good-24, hours: 1.5, cost: 150.0}
    - {from: good-134, to: good-34, hours: 1.5, cost: 150.0}
    - {from: good-134, to: good-44, hours: 1.5, cost: 150.0}
    - {from: good-134, to: good-54, hours: 1.5, cost: 150.0}
    - {from: good-134, to: good-64, hours: 1.5, cost: 150.0}
    - {from: good-134, to: good-74, hours: 1.5, cost: 150.0}
    - {from: good-134, to: good-84, hours: 1.5, cost: 150.0}
    - {from: good-134, to: good-94, hours: 1.5, cost: 150.0}
    - {from: good-134, to: good-104, hours: 0.5, cost: 50.0}
    - {from: good-134, to: good-114, hours: 0.5, cost: 50.0}
    - {from: good-134, to: good-124, hours: 0.5, cost: 50.0}
    - {from: good-134, to: good-144, hours: 0.5, cost: 50.0}
    - {from: good-144, to: good-4, hours: 1.5, cost: 150.0}
    - {from: good-144, to: good-14, hours: 1.5, cost: 150.0}
    - {from: good-144, to: good-24, hours: 1.5, cost: 150.0}
    - {from: good-144, to: good-34, hours: 1.5, cost: 150.0}
    - {from: good-144, to: good-44, hours: 1.5, cost: 150.0}
    - {from: good-144, to: good-54, hours: 1.5, cost: 150.0}
    - {from: good-144, to: good-64, hours: 1.5, cost: 150.0}
    - {from: good-144, to: good-74, hours: 1.5, cost: 150.0}
    - {from: good-144, to: good-84, hours: 1.5, cost: 150.0}
    - {from: good-144, to: good-94, hours: 1.5, cost: 150.0}
    - {from: good-144, to: good-104, hours: 0.5, cost: 50.0}
    - {from: good-144, to: good-114, hours: 0.5, cost: 50.0}
    - {from: good-144, to: good-124, hours: 0.5, cost: 50.0}
    - {from: good-144, to: good-134, hours: 0.5, cost: 50.0}
  filler-5:
    capacity: 120
    initial_setup: good-5
    makes:
      good-5: {rate: 1000}
      good-15: {rate: 1000}
      good-25: {rate: 1000}
      good-35: {rate: 1000}
      good-45: {rate: 1000}
      good-55: {rate: 1000}
      good-65: {rate: 1000}
      good-75: {rate: 1000}
      good-85: {rate: 1000}
      good-95: {rate: 1000}
      good-105: {rate: 1000}
      good-115: {rate: 1000}
      good-125: {rate: 1000}
      good-135: {rate: 1000}
      good-145: {rate: 1000}
    changeovers:
    - {from: good-5, to: good-15, hours: 0.5, cost: 50.0}
    - {from: good-5, to: good-25, hours: 0.5, cost: 50.0}
    - {from: good-5, to: good-35, hours: 0.5, cost: 50.0}
    - {from: good-5, to: good-45, hours: 0.5, cost: 50.0}
    - {from: good-5, to: good-55, hours: 1.5, cost: 150.0}
    - {from: good-5, to: good-65, hours: 1.5, cost: 150.0}
    - {from: good-5, to: good-75, hours: 1.5, cost: 150.0}
    - {from: good-5, to: good-85, hours: 1.5, cost: 150.0}
    - {from: good-5, to: good-95, hours: 1.5, cost: 150.0}
    - {from: good-5, to: good-105, hours: 1.5, cost: 150.0}
    - {from: good-5, to: good-115, hours: 1.5, cost: 150.0}
    - {from: good-5, to: good-125, hours: 1.5, cost: 150.0}
    - {from: good-5, to: good-135, hours: 1.5, cost: 150.0}
    - {from: good-5, to: good-145, hours: 1.5, cost: 150.0}
    - {from: good-15, to: good-5, hours: 0.5, cost: 50.0}
    - {from: good-15, to: good-25, hours: 0.5, cost: 50.0}
    - {from: good-15, to: good-35, hours: 0.5, cost: 50.0}
    - {from: good-15, to: good-45, hours: 0.5, cost: 50.0}
    - {from: good-15, to: good-55, hours: 1.5, cost: 150.0}
    - {from: good-15, to: good-65, hours: 1.5, cost: 150.0}
    - {from: good-15, to: good-75, hours: 1.5, cost: 150.0}
    - {from: good-15, to: good-85, hours: 1.5, cost: 150.0}
    - {from: good-15, to: good-95, hours: 1.5, cost: 150.0}
    - {from: good-15, to: good-105, hours: 1.5, cost: 150.0}
    - {from: good-15, to: good-115, hours: 1.5, cost: 150.0}
    - {from: good-15, to: good-125, hours: 1.5, cost: 150.0}
    - {from: good-15, to: good-135, hours: 1.5, cost: 150.0}
    - {from: good-15, to: good-145, hours: 1.5, cost: 150.0}
    - {from: good-25, to: good-5, hours: 0.5, cost: 50.0}
    - {from: good-25, to: good-15, hours: 0.5, cost: 50.0}
    - {from: good-25, to: good-35, hours: 0.5, cost: 50.0}
    - {from: good-25, to: good-45, hours: 0.5, cost: 50.0}
    - {from: good-25, to: good-55, hours: 1.5, cost: 150.0}
    - {from: good-25, to: good-65, hours: 1.5, cost: 150.0}
    - {from: good-25, to: good-75, hours: 1.5, cost: 150.0}
    - {from: good-25, to: good-85, hours: 1.5, cost: 150.0}
    - {from: good-25, to: good-95, hours: 1.5, cost: 150.0}
    - {from: good-25, to: good-105, hours: 1.5, cost: 150.0}
    - {from: good-25, to: good-115, hours: 1.5, cost: 150.0}
    - {from: good-25, to: good-125, hours: 1.5, cost: 150.0}
    - {from: good-25, to: good-135, hours: 1.5, cost: 150.0}
    - {from: good-25, to: good-145, hours: 1.5, cost: 150.0}
    - {from: good-35, to: good-5, hours: 0.5, cost: 50.0}
    - {from: good-35, to: good-15, hours: 0.5, cost: 50.0}
    - {from: good-35, to: good-25, hours: 0.5, cost: 50.0}
    - {from: good-35, to: good-45, hours: 0.5, cost: 50.0}
    - {from: good-35, to: good-55, hours: 1.5, cost: 150.0}
    - {from: good-35, to: good-65, hours: 1.5, cost: 150.0}
    - {from: good-35, to: good-75, hours: 1.5, cost: 150.0}
    - {from: good-35, to: good-85, hours: 1.5, cost: 150.0}
    - {from: good-35, to: good-95, hours: 1.5, cost: 150.0}
    - {from: good-35, to: good-105, hours: 1.5, cost: 150.0}
    - {from: good-35, to: good-115, hours: 1.5, cost: 150.0}
    - {from: good-35, to: good-125, hours: 1.5, cost: 150.0}
    - {from: good-35, to: good-135, hours: 1.5, cost: 150.0}
    - {from: good-35, to: good-145, hours: 1.5, cost: 150.0}
    - {from: good-45, to: good-5, hours: 0.5, cost: 50.0}
    - {from: good-45, to: good-15, hours: 0.5, cost: 50.0}
    - {from: good-45, to: good-25, hours: 0.5, cost: 50.0}
    - {from: good-45, to: good-35, hours: 0.5, cost: 50.0}
    - {from: good-45, to: good-55, hours: 1.5, cost: 150.0}
    - {from: good-45, to: good-65, hours: 1.5, cost: 150.0}
    - {from: good-45, to: good-75, hours: 1.5, cost: 150.0}
    - {from: good-45, to: good-85, hours: 1.5, cost: 150.0}
    - {from: good-45, to: good-95, hours: 1.5, cost: 150.0}
    - {from: good-45, to: good-105, hours: 1.5, cost: 150.0}
    - {from: good-45, to: good-115, hours: 1.5, cost: 150.0}
    - {from: good-45, to: good-125, hours: 1.5, cost: 150.0}
    - {from: good-45, to: good-135, hours: 1.5, cost: 150.0}
    - {from: good-45, to: good-145, hours: 1.5, cost: 150.0}
    - {from: good-55, to: good-5, hours: 1.5, cost: 150.0}
    - {from: good-55, to: good-15, hours: 1.5, cost: 150.0}
    - {from: good-55, to: good-25, hours: 1.5, cost: 150.0}
    - {from: good-55, to: good-35, hours: 1.5, cost: 150.0}
    - {from: good-55, to: good-45, hours: 1.5, cost: 150.0}
    - {from: good-55, to: good-65, hours: 0.5, cost: 50.0}
    - {from: good-55, to: good-75, hours: 0.5, cost: 50.0}
    - {from: good-55, to: good-85, hours: 0.5, cost: 50.0}
    - {from: good-55, to: good-95, hours: 0.5, cost: 50.0}
    - {from: good-55, to: good-105, hours: 1.5, cost: 150.0}
    - {from: good-55, to: good-115, hours: 1.5, cost: 150.0}
    - {from: good-55, to: good-125, hours: 1.5, cost: 150.0}
    - {from: good-55, to: good-135, hours: 1.5, cost: 150.0}
    - {from: good-55, to: good-145, hours: 1.5, cost: 150.0}
    - {from: good-65, to: good-5, hours: 1.5, cost: 150.0}
    - {from: good-65, to: good-15, hours: 1.5, cost: 150.0}
    - {from: good-65, to: good-25, hours: 1.5, cost: 150.0}
    - {from: good-65, to: good-35, hours: 1.5, cost: 150.0}
    - {from: good-65, to: good-45, hours: 1.5, cost: 150.0}
    - {from: good-65, to: good-55, hours: 0.5, cost: 50.0}
    - {from: good-65, to: good-75, hours: 0.5, cost: 50.0}
    - {from: good-65, to: good-85, hours: 0.5, cost: 50.0}
    - {from: good-65, to: good-95, hours: 0.5, cost: 50.0}
    - {from: good-65, to: good-105, hours: 1.5, cost: 150.0}
    - {from: good-65, to: good-115, hours: 1.5, cost: 150.0}
    - {from: good-65, to: good-125, hours: 1.5, cost: 150.0}
    - {from: good-65, to: good-135, hours: 1.5, cost: 150.0}
    - {from: good-65, to: good-145, hours: 1.5, cost: 150.0}
    - {from: good-75, to: good-5, hours: 1.5, cost: 150.0}
    - {from: good-75, to: good-15, hours: 1.5, cost: 150.0}
    - {from: good-75, to: good-25, hours: 1.5, cost: 150.0}
    - {from: good-75, to: good-35, hours: 1.5, cost: 150.0}
    - {from: good-75, to: good-45, hours: 1.5, cost: 150.0}
    - {from: good-75, to: good-55, hours: 0.5, cost: 50.0}
    - {from: good-75, to: good-65, hours: 0.5, cost: 50.0}
    - {from: good-75, to: good-85, hours: 0.5, cost: 50.0}
    - {from: good-75, to: good-95, hours: 0.5, cost: 50.0}
    - {from: good-75, to: good-105, hours: 1.5, cost: 150.0}
    - {from: good-75, to: good-115, hours: 1.5, cost: 150.0}
    - {from: good-75, to: good-125, hours: 1.5, cost: 150.0}
    - {from: good-75, to: good-135, hours: 1.5, cost: 150.0}
    - {from: good-75, to: good-145, hours: 1.5, cost: 150.0}
    - {from: good-85, to: good-5, hours: 1.5, cost: 150.0}
    - {from: good-85, to: good-15, hours: 1.5, cost: 150.0}
    - {from: good-85, to: good-25, hours: 1.5, cost: 150.0}
    - {from: good-85, to: good-35, hours: 1.5, cost: 150.0}
    - {from: good-85, to: good-45, hours: 1.5, cost: 150.0}
    - {from: good-85, to: good-55, hours: 0.5, cost: 50.0}
    - {from: good-85, to: good-65, hours: 0.5, cost: 50.0}
    - {from: good-85, to: good-75, hours: 0.5, cost: 50.0}
    - {from: good-85, to: good-95, hours: 0.5, cost: 50.0}
    - {from: good-85, to: good-105, hours: 1.5, cost: 150.0}
    - {from: good-85, to: good-115, hours: 1.5, cost: 150.0}
    - {from: good-85, to: good-125, hours: 1.5, cost: 150.0}
    - {from: good-85, to: good-135, hours: 1.5, cost: 150.0}
    - {from: good-85, to: good-145, hours: 1.5, cost: 150.0}
    - {from: good-95, to: good-5, hours: 1.5, cost: 150.0}
    - {from: good-95, to: good-15, hours: 1.5, cost: 150.0}
    - {from: good-95, to: good-25, hours: 1.5, cost: 150.0}
    - {from: good-95, to: good-35, hours: 1.5, cost: 150.0}
    - {from: good-95, to: good-45, hours: 1.5, cost: 150.0}
    - {from: good-95, to: good-55, hours: 0.5, cost: 50.0}
    - {from: good-95, to: good-65, hours: 0.5, cost: 50.0}
    - {from: good-95, to: good-75, hours: 0.5, cost: 50.0}
    - {from: good-95, to: good-85, hours: 0.5, cost: 50.0}
    - {from: good-95, to: good-105, hours: 1.5, cost: 150.0}
    - {from: good-95, to: good-115, hours: 1.5, cost: 150.0}
    - {from: good-95, to: good-125, hours: 1.5, cost: 150.0}
    - {from: good-95, to: good-135, hours: 1.5, cost: 150.0}
    - {from: good-95, to: good-145, hours: 1.5, cost: 150.0}
    - {from: good-105, to: good-5, hours: 1.5, cost: 150.0}
    - {from: good-105, to: good-15, hours: 1.5, cost: 150.0}
    - {from: good-105, to: good-25, hours: 1.5, cost: 150.0}
    - {from: good-105, to: good-35, hours: 1.5, cost: 150.0}
    - {from: good-105, to: good-45, hours: 1.5, cost: 150.0}
    - {from: good-105, to: good-55, hours: 1.5, cost: 150.0}
    - {from: good-105, to: good-65, hours: 1.5, cost: 150.0}
    - {from: good-105, to: good-75, hours: 1.5, cost: 150.0}
    - {from: good-105, to: good-85, hours: 1.5, cost: 150.0}
    - {from: good-105, to: good-95, hours: 1.5, cost: 150.0}
    - {from: good-105, to: good-115, hours: 0.5, cost: 50.0}
    - {from: good-105, to: good-125, hours: 0.5, cost: 50.0}
    - {from: good-105, to: good-135, hours: 0.5, cost: 50.0}
    - {from: good-105, to: good-145, hours: 0.5, cost: 50.0}
    - {from: good-115, to: good-5, hours: 1.5, cost: 150.0}
    - {from: good-115, to: good-15, hours: 1.5, cost: 150.0}
    - {from: good-115, to: good-25, hours: 1.5, cost: 150.0}
    - {from: good-115, to: good-35, hours: 1.5, cost: 150.0}
    - {from: good-115, to: good-45, hours: 1.5, cost: 150.0}
    - {from: good-115, to: good-55, hours: 1.5, cost: 150.0}
    - {from: good-115, to: good-65, hours: 1.5, cost: 150.0}
    - {from: good-115, to: good-75, hours: 1.5, cost: 150.0}
    - {from: good-115, to: good-85, hours: 1.5, cost: 150.0}
    - {from: good-115, to: good-95, hours: 1.5, cost: 150.0}
    - {from: good-115, to: good-105, hours: 0.5, cost: 50.0}
    - {from: good-115, to: good-125, hours: 0.5, cost: 50.0}
    - {from: good-115, to: good-135, hours: 0.5, cost: 50.0}
    - {from: good-115, to: good-145, hours: 0.5, cost: 50.0}
    - {from: good-125, to: good-5, hours: 1.5, cost: 150.0}
    - {from: good-125, to: good-15, hours: 1.5, cost: 150.0}
    - {from: good-125, to: good-25, hours: 1.5, cost: 150.0}
    - {from: good-125, to: good-35, hours: 1.5, cost: 150.0}
    - {from: good-125, to: good-45, hours: 1.5, cost: 150.0}
    - {from: good-125, to: good-55, hours: 1.5, cost: 150.0}
    - {from: good-125, to: good-65, hours: 1.5, cost: 150.0}
    - {from: good-125, to: good-75, hours: 1.5, cost: 150.0}
    - {from: good-125, to: good-85, hours: 1.5, cost: 150.0}
    - {from: good-125, to: good-95, hours: 1.5, cost: 150.0}
    - {from: good-125, to: good-105, hours: 0.5, cost: 50.0}
    - {from: good-125, to: good-115, hours: 0.5, cost: 50.0}
    - {from: good-125, to: good-135, hours: 0.5, cost: 50.0}
    - {from: good-125, to: good-145, hours: 0.5, cost: 50.0}
    - {from: good-135, to: good-5, hours: 1.5, cost: 150.0}
    - {from: good-135, to: good-15, hours: 1.5, cost: 150.0}
    - {from: good-135, to: good-25, hours: 1.5, cost: 150.0}
    - {from: good-135, to: good-35, hours: 1.5, cost: 150.0}
    - {from: good-135, to: good-45, hours: 1.5, cost: 150.0}
    - {from: good-135, to: good-55, hours: 1.5, cost: 150.0}
    - {from: good-135, to: good-65, hours: 1.5, cost: 150.0}
    - {from: good-135, to: good-75, hours: 1.5, cost: 150.0}
    - {from: good-135, to: good-85, hours: 1.5, cost: 150.0}
    - {from: good-135, to: good-95, hours: 1.5, cost: 150.0}
    - {from: good-135, to: good-105, hours: 0.5, cost: 50.0}
    - {from: good-135, to: good-115, hours: 0.5, cost: 50.0}
    - {from: good-135, to: good-125, hours: 0.5, cost: 50.0}
    - {from: good-135, to: good-145, hours: 0.5, cost: 50.0}
    - {from: good-145, to: good-5, hours: 1.5, cost: 150.0}
    - {from: good-145, to: good-15, hours: 1.5, cost: 150.0}
    - {from: good-145, to: good-25, hours: 1.5, cost: 150.0}
    - {from: good-145, to: good-35, hours: 1.5, cost: 150.0}
    - {from: good-145, to: good-45, hours: 1.5, cost: 150.0}
    - {from: good-145, to: good-55, hours: 1.5, cost: 150.0}
    - {from: good-145, to: good-65, hours: 1.5, cost: 150.0}
    - {from: good-145, to: good-75, hours: 1.5, cost: 150.0}
    - {from: good-145, to: good-85, hours: 1.5, cost: 150.0}
    - {from: good-145, to: good-95, hours: 1.5, cost: 150.0}
    - {from: good-145, to: good-105, hours: 0.5, cost: 50.0}
    - {from: good-145, to: good-115, hours: 0.5, cost: 50.0}
    - {from: good-145, to: good-125, hours: 0.5, cost: 50.0}
    - {from: good-145, to: good-135, hours: 0.5, cost: 50.0}
  filler-6:
    capacity: 120
    initial_setup: good-6
    makes:
      good-6: {rate: 1000}
      good-16: {rate: 1000}
      good-26: {rate: 1000}
      good-36: {rate: 1000}
      good-46: {rate: 1000}
      good-56: {rate: 1000}
      good-66: {rate: 1000}
      good-76: {rate: 1000}
      good-86: {rate: 1000}
      good-96: {rate: 1000}
      good-106: {rate: 1000}
      good-116: {rate: 1000}
      good-126: {rate: 1000}
      good-136: {rate: 1000}
      good-146: {rate: 1000}
    changeovers:
    - {from: good-6, to: good-16, hours: 0.5, cost: 50.0}
    - {from: good-6, to: good-26, hours: 0.5, cost: 50.0}
    - {from: good-6, to: good-36, hours: 0.5, cost: 50.0}
    - {from: good-6, to: good-46, hours: 0.5, cost: 50.0}
    - {from: good-6, to: good-56, hours: 1.5, cost: 150.0}
    - {from: good-6, to: good-66, hours: 1.5, cost: 150.0}
    - {from: good-6, to: good-76, hours: 1.5, cost: 150.0}
    - {from: good-6, to: good-86, hours: 1.5, cost: 150.0}
    - {from: good-6, to: good-96, hours: 1.5, cost: 150.0}
    - {from: good-6, to: good-106, hours: 1.5, cost: 150.0}
    - {from: good-6, to: good-116, hours: 1.5, cost: 150.0}
    - {from: good-6, to: good-126, hours: 1.5, cost: 150.0}
    - {from: good-6, to: good-136, hours: 1.5, cost: 150.0}
    - {from: good-6, to: good-146, hours: 1.5, cost: 150.0}
    - {from: good-16, to: good-6, hours: 0.5, cost: 50.0}
    - {from: good-16, to: good-26, hours: 0.5, cost: 50.0}
    - {from: good-16, to: good-36, hours: 0.5, cost: 50.0}
    - {from: good-16, to: good-46, hours: 0.5, cost: 50.0}
    - {from: good-16, to: good-56, hours: 1.5, cost: 150.0}
    - {from: good-16, to: good-66, hours: 1.5, cost: 150.0}
    - {from: good-16, to: good-76, hours: 1.5, cost: 150.0}
    - {from: good-16, to: good-86, hours: 1.5, cost: 150.0}
    - {from: good-16, to: good-96, hours: 1.5, cost: 150.0}
    - {from: good-16, to: good-106, hours: 1.5, cost: 150.0}
    - {from: good-16, to: good-116, hours: 1.5, cost: 150.0}
    - {from: good-16, to: good-126, hours: 1.5, cost: 150.0}
    - {from: good-16, to: good-136, hours: 1.5, cost: 150.0}
    - {from: good-16, to: good-146, hours: 1.5, cost: 150.0}
    - {from: good-26, to: good-6, hours: 0.5, cost: 50.0}
    - {from: good-26, to: good-16, hours: 0.5, cost: 50.0}
    - {from: good-26, to: good-36, hours: 0.5, cost: 50.0}
    - {from: good-26, to: good-46, hours: 0.5, cost: 50.0}
    - {from: good-26, to: good-56, hours: 1.5, cost: 150.0}
    - {from: good-26, to: good-66, hours: 1.5, cost: 150.0}
    - {from: good-26, to: good-76, hours: 1.5, cost: 150.0}
    - {from: good-26, to: good-86, hours: 1.5, cost: 150.0}
    - {from: good-26, to: good-96, hours: 1.5, cost: 150.0}
    - {from: good-26, to: good-106, hours: 1.5, cost: 150.0}
    - {from: good-26, to: good-116, hours: 1.5, cost: 150.0}
    - {from: good-26, to: good-126, hours: 1.5, cost: 150.0}
    - {from: good-26, to: good-136, hours: 1.5, cost: 150.0}
    - {from: good-26, to: good-146, hours: 1.5, cost: 150.0}
    - {from: good-36, to: good-6, hours: 0.5, cost: 50.0}
    - {from: good-36, to: good-16, hours: 0.5, cost: 50.0}
    - {from: good-36, to: good-26, hours: 0.5, cost: 50.0}
    - {from: good-36, to: good-46, hours: 0.5, cost: 50.0}
    - {from: good-36, to: good-56, hours: 1.5, cost: 150.0}
    - {from: good-36, to: good-66, hours: 1.5, cost: 150.0}
    - {from: good-36, to: good-76, hours: 1.5, cost: 150.0}
    - {from: good-36, to: good-86, hours: 1.5, cost: 150.0}
    - {from: good-36, to: good-96, hours: 1.5, cost: 150.0}
    - {from: good-36, to: good-106, hours: 1.5, cost: 150.0}
    - {from: good-36, to: good-116, hours: 1.5, cost: 150.0}
    - {from: good-36, to: good-126, hours: 1.5, cost: 150.0}
    - {from: good-36, to: good-136, hours: 1.5, cost: 150.0}
    - {from: good-36, to: good-146, hours: 1.5, cost: 150.0}
    - {from: good-46, to: good-6, hours: 0.5, cost: 50.0}
    - {from: good-46, to: good-16, hours: 0.5, cost: 50.0}
    - {from: good-46, to: good-26, hours: 0.5, cost: 50.0}
    - {from: good-46, to: good-36, hours: 0.5, cost: 50.0}
    - {from: good-46, to: good-56, hours: 1.5, cost: 150.0}
    - {from: good-46, to: good-66, hours: 1.5, cost: 150.0}
    - {from: good-46, to: good-76, hours: 1.5, cost: 150.0}
    - {from: good-46, to: good-86, hours: 1.5, cost: 150.0}
    - {from: good-46, to: good-96, hours: 1.5, cost: 150.0}
    - {from: good-46, to: good-106, hours: 1.5, cost: 150.0}
    - {from: good-46, to: good-116, hours: 1.5, cost: 150.0}
    - {from: good-46, to: good-126, hours: 1.5, cost: 150.0}
    - {from: good-46, to: good-136, hours: 1.5, cost: 150.0}
    - {from: good-46, to: good-146, hours: 1.5, cost: 150.0}
    - {from: good-56, to: good-6, hours: 1.5, cost: 150.0}
    - {from: good-56, to: good-16, hours: 1.5, cost: 150.0}
    - {from: good-56, to: good-26, hours: 1.5, cost: 150.0}
    - {from: good-56, to: good-36, hours: 1.5, cost: 150.0}
    - {from: good-56, to: good-46, hours: 1.5, cost: 150.0}
    - {from: good-56, to: good-66, hours: 0.5, cost: 50.0}
    - {from: good-56, to: good-76, hours: 0.5, cost: 50.0}
    - {from: good-56, to: good-86, hours: 0.5, cost: 50.0}
    - {from: good-56, to: good-96, hours: 0.5, cost: 50.0}
    - {from: good-56, to: good-106, hours: 1.5, cost: 150.0}
    - {from: good-56, to: good-116, hours: 1.5, cost: 150.0}
    - {from: good-56, to: good-126, hours: 1.5, cost: 150.0}
    - {from: good-56, to: good-136, hours: 1.5, cost: 150.0}
    - {from: good-56, to: good-146, hours: 1.5, cost: 150.0}
    - {from: good-66, to: good-6, hours: 1.5, cost: 150.0}
    - {from: good-66, to: good-16, hours: 1.5, cost: 150.0}
    - {from: good-66, to: good-26, hours: 1.5, cost: 150.0}
    - {from: good-66, to: good-36, hours: 1.5, cost: 150.0}
    - {from: good-66, to: good-46, hours: 1.5, cost: 150.0}
    - {from: good-66, to: good-56, hours: 0.5, cost: 50.0}
    - {from: good-66, to: good-76, hours: 0.5, cost: 50.0}
    - {from: good-66, to: good-86, hours: 0.5, cost: 50.0}
    - {from: good-66, to: good-96, hours: 0.5, cost: 50.0}
    - {from: good-66, to: good-106, hours: 1.5, cost: 150.0}
    - {from: good-66, to: good-116, hours: 1.5, cost: 150.0}
    - {from: good-66, to: good-126, hours: 1.5, cost: 150.0}
    - {from: good-66, to: good-136, hours: 1.5, cost: 150.0}
    - {from: good-66, to: good-146, hours: 1.5, cost: 150.0}
    - {from: good-76, to: good-6, hours: 1.5, cost: 150.0}
    - {from: good-76, to: good-16, hours: 1.5, cost: 150.0}
    - {from: good-76, to: good-26, hours: 1.5, cost: 150.0}
    - {from: good-76, to: good-36, hours: 1.5, cost: 150.0}
    - {from: good-76, to: good-46, hours: 1.5, cost: 150.0}
    - {from: good-76, to: good-56, hours: 0.5, cost: 50.0}
    - {from: good-76, to: good-66, hours: 0.5, cost: 50.0}
    - {from: good-76, to: good-86, hours: 0.5, cost: 50.0}
    - {from: good-76, to: good-96, hours: 0.5, cost: 50.0}
    - {from: good-76, to: good-106, hours: 1.5, cost: 150.0}
    - {from: good-76, to: good-116, hours: 1.5, cost: 150.0}
    - {from: good-76, to: good-126, hours: 1.5, cost: 150.0}
    - {from: good-76, to: good-136, hours: 1.5, cost: 150.0}
    - {from: good-76, to: good-146, hours: 1.5, cost: 150.0}
    - {from: good-86, to: good-6, hours: 1.5, cost: 150.0}
    - {from: good-86, to: good-16, hours: 1.5, cost: 150.0}
    - {from: good-86, to: good-26, hours: 1.5, cost: 150.0}
    - {from: good-86, to: good-36, hours: 1.5, cost: 150.0}
    - {from: good-86, to: good-46, hours: 1.5, cost: 150.0}
    - {from: good-86, to: good-56, hours: 0.5, cost: 50.0}
    - {from: good-86, to: good-66, hours: 0.5, cost: 50.0}
    - {from: good-86, to: good-76, hours: 0.5, cost: 50.0}
    - {from: good-86, to: good-96, hours: 0.5, cost: 50.0}
    - {from: good-86, to: good-106, hours: 1.5, cost: 150.0}
    - {from: good-86, to: good-116, hours: 1.5, cost: 150.0}
    - {from: good-86, to: good-126, hours: 1.5, cost: 150.0}
    - {from: good-86, to: good-136, hours: 1.5, cost: 150.0}
    - {from: good-86, to: good-146, hours: 1.5, cost: 150.0}
    - {from: good-96, to: good-6, hours: 1.5, cost: 150.0}
    - {from: good-96, to: good-16, hours: 1.5, cost: 150.0}
    - {from: good-96, to: good-26, hours: 1.5, cost: 150.0}
    - {from: good-96, to: good-36, hours: 1.5, cost: 150.0}
    - {from: good-96, to: good-46, hours: 1.5, cost: 150.0}
    - {from: good-96, to: good-56, hours: 0.5, cost: 50.0}
    - {from: good-96, to: good-66, hours: 0.5, cost: 50.0}
    - {from: good-96, to: good-76, hours: 0.5, cost: 50.0}
    - {from: good-96, to: good-86, hours: 0.5, cost: 50.0}
    - {from: good-96, to: good-106, hours: 1.5, cost: 150.0}
    - {from: good-96, to: good-116, hours: 1.5, cost: 150.0}
    - {from: good-96, to: good-126, hours: 1.5, cost: 150.0}
    - {from: good-96, to: good-136, hours: 1.5, cost: 150.0}
    - {from: good-96, to: good-146, hours: 1.5, cost: 150.0}
    - {from: good-106, to: good-6, hours: 1.5, cost: 150.0}
    - {from: good-106, to: good-16, hours: 1.5, cost: 150.0}
    - {from: good-106, to: good-26, hours: 1.5, cost: 150.0}
    - {from: good-106, to: good-36, hours: 1.5, cost: 150.0}
    - {from: good-106, to: good-46, hours: 1.5, cost: 150.0}
    - {from: good-106, to: good-56, hours: 1.5, cost: 150.0}
    - {from: good-106, to: good-66, hours: 1.5, cost: 150.0}
    - {from: good-106, to: good-76, hours: 1.5, cost: 150.0}
    - {from: good-106, to: good-86, hours: 1.5, cost: 150.0}
    - {from: good-106, to: good-96, hours: 1.5, cost: 150.0}
    - {from: good-106, to: good-116, hours: 0.5, cost: 50.0}
    - {from: good-106, to: good-126, hours: 0.5, cost: 50.0}
    - {from: good-106, to: good-136, hours: 0.5, cost: 50.0}
    - {from: good-106, to: good-146, hours: 0.5, cost: 50.0}
    - {from: good-116, to: good-6, hours: 1.5, cost: 150.0}
    - {from: good-116, to: good-16, hours: 1.5, cost: 150.0}
    - {from: good-116, to: good-26, hours: 1.5, cost: 150.0}
    - {from: good-116, to: good-36, hours: 1.5, cost: 150.0}
    - {from: good-116, to: good-46, hours: 1.5, cost: 150.0}
    - {from: good-116, to: good-56, hours: 1.5, cost: 150.0}
    - {from: good-116, to: good-66, hours: 1.5, cost: 150.0}
    - {from: good-116, to: good-76, hours: 1.5, cost: 150.0}
    - {from: good-116, to: good-86, hours: 1.5, cost: 150.0}
    - {from: good-116, to: good-96, hours: 1.5, cost: 150.0}
    - {from: good-116, to: good-106, hours: 0.5, cost: 50.0}
    - {from: good-116, to: good-126, hours: 0.5, cost: 50.0}
    - {from: good-116, to: good-136, hours: 0.5, cost: 50.0}
    - {from: good-116, to: good-146, hours: 0.5, cost: 50.0}
    - {from: good-126, to: good-6, hours: 1.5, cost: 150.0}
    - {from: good-126, to: good-16, hours: 1.5, cost: 150.0}
    - {from: good-126, to: good-26, hours: 1.5, cost: 150.0}
    - {from: good-126, to: good-36, hours: 1.5, cost: 150.0}
    - {from: good-126, to: good-46, hours: 1.5, cost: 150.0}
    - {from: good-126, to: good-56, hours: 1.5, cost: 150.0}
    - {from: good-126, to: good-66, hours: 1.5, cost: 150.0}
    - {from: good-126, to: good-76, hours: 1.5, cost: 150.0}
    - {from: good-126, to: good-86, hours: 1.5, cost: 150.0}
    - {from: good-126, to: good-96, hours: 1.5, cost: 150.0}
    - {from: good-126, to: good-106, hours: 0.5, cost: 50.0}
    - {from: good-126, to: good-116, hours: 0.5, cost: 50.0}
    - {from: good-126, to: good-136, hours: 0.5, cost: 50.0}
    - {from: good-126, to: good-146, hours: 0.5, cost: 50.0}
    - {from: good-136, to: good-6, hours: 1.5, cost: 150.0}
    - {from: good-136, to: good-16, hours: 1.5, cost: 150.0}
    - {from: good-136, to: good-26, hours: 1.5, cost: 150.0}
    - {from: good-136, to: good-36, hours: 1.5, cost: 150.0}
    - {from: good-136, to: good-46, hours: 1.5, cost: 150.0}
    - {from: good-136, to: good-56, hours: 1.5, cost: 150.0}
    - {from: good-136, to: good-66, hours: 1.5, cost: 150.0}
    - {from: good-136, to: good-76, hours: 1.5, cost: 150.0}
    - {from: good-136, to: good-86, hours: 1.5, cost: 150.0}
    - {from: good-136, to: good-96, hours: 1.5, cost: 150.0}
    - {from: good-136, to: good-106, hours: 0.5, cost: 50.0}
    - {from: good-136, to: good-116, hours: 0.5, cost: 50.0}
    - {from: good-136, to: good-126, hours: 0.5, cost: 50.0}
    - {from: good-136, to: good-146, hours: 0.5, cost: 50.0}
    - {from: good-146, to: good-6, hours: 1.5, cost: 150.0}
    - {from: good-146, to: good-16, hours: 1.5, cost: 150.0}
    - {from: good-146, to: good-26, hours: 1.5, cost: 150.0}
    - {from: good-146, to: good-36, hours: 1.5, cost: 150.0}
    - {from: good-146, to: good-46, hours: 1.5, cost: 150.0}
    - {from: good-146, to: good-56, hours: 1.5, cost: 150.0}
    - {from: good-146, to: good-66, hours: 1.5, cost: 150.0}
    - {from: good-146, to: good-76, hours: 1.5, cost: 150.0}
    - {from: good-146, to: good-86, hours: 1.5, cost: 150.0}
    - {from: good-146, to: good-96, hours: 1.5, cost: 150.0}
    - {from: good-146, to: good-106, hours: 0.5, cost: 50.0}
    - {from: good-146, to: good-116, hours: 0.5, cost: 50.0}
    - {from: good-146, to: good-126, hours: 0.5, cost: 50.0}
    - {from: good-146, to: good-136, hours: 0.5, cost: 50.0}
  filler-7:
    capacity: 120
    initial_setup: good-7
    makes:
      good-7: {rate: 1000}
      good-17: {rate: 1000}
      good-27: {rate: 1000}
      good-37: {rate: 1000}
      good-47: {rate: 1000}
      good-57: {rate: 1000}
      good-67: {rate: 1000}
      good-77: {rate: 1000}
      good-87: {rate: 1000}
      good-97: {rate: 1000}
      good-107: {rate: 1000}
      good-117: {rate: 1000}
      good-127: {rate: 1000}
      good-137: {rate: 1000}
      good-147: {rate: 1000}
    changeovers:
    - {from: good-7, to: good-17, hours: 0.5, cost: 50.0}
    - {from: good-7, to: good-27, hours: 0.5, cost: 50.0}
    - {from: good-7, to: good-37, hours: 0.5, cost: 50.0}
    - {from: good-7, to: good-47, hours: 0.5, cost: 50.0}
    - {from: good-7, to: good-57, hours: 1.5, cost: 150.0}
    - {from: good-7, to: good-67, hours: 1.5, cost: 150.0}
    - {from: good-7, to: good-77, hours: 1.5, cost: 150.0}
    - {from: good-7, to: good-87, hours: 1.5, cost: 150.0}
    - {from: good-7, to: good-97, hours: 1.5, cost: 150.0}
    - {from: good-7, to: good-107, hours: 1.5, cost: 150.0}
    - {from: good-7, to: good-117, hours: 1.5, cost: 150.0}
    - {from: good-7, to: good-127, hours: 1.5, cost: 150.0}
    - {from: good-7, to: good-137, hours: 1.5, cost: 150.0}
    - {from: good-7, to: good-147, hours: 1.5, cost: 150.0}
    - {from: good-17, to: good-7, hours: 0.5, cost: 50.0}
    - {from: good-17, to: good-27, hours: 0.5, cost: 50.0}
    - {from: good-17, to: good-37, hours: 0.5, cost: 50.0}
    - {from: good-17, to: good-47, hours: 0.5, cost: 50.0}
    - {from: good-17, to: good-57, hours: 1.5, cost: 150.0}
    - {from: good-17, to: good-67, hours: 1.5, cost: 150.0}
    - {from: good-17, to: good-77, hours: 1.5, cost: 150.0}
    - {from: good-17, to: good-87, hours: 1.5, cost: 150.0}
    - {from: good-17, to: good-97, hours: 1.5, cost: 150.0}
    - {from: good-17, to: good-107, hours: 1.5, cost: 150.0}
    - {from: good-17, to: good-117, hours: 1.5, cost: 150.0}
    - {from: good-17, to: good-127, hours: 1.5, cost: 150.0}
    - {from: good-17, to: good-137, hours: 1.5, cost: 150.0}
    - {from: good-17, to: good-147, hours: 1.5, cost: 150.0}
    - {from: good-27, to: good-7, hours: 0.5, cost: 50.0}
    - {from: good-27, to: good-17, hours: 0.5, cost: 50.0}
    - {from: good-27, to: good-37, hours: 0.5, cost: 50.0}
    - {from: good-27, to: good-47, hours: 0.5, cost: 50.0}
    - {from: good-27, to: good-57, hours: 1.5, cost: 150.0}
    - {from: good-27, to: good-67, hours: 1.5, cost: 150.0}
    - {from: good-27, to: good-77, hours: 1.5, cost: 150.0}
    - {from: good-27, to: good-87, hours: 1.5, cost: 150.0}
    - {from: good-27, to: good-97, hours: 1.5, cost: 150.0}
    - {from: good-27, to: good-107, hours: 1.5, cost: 150.0}
    - {from: good-27, to: good-117, hours: 1.5, cost: 150.0}
    - {from: good-27, to: good-127, hours: 1.5, cost: 150.0}
    - {from: good-27, to: good-137, hours: 1.5, cost: 150.0}
    - {from: good-27, to: good-147, hours: 1.5, cost: 150.0}
    - {from: good-37, to: good-7, hours: 0.5, cost: 50.0}
    - {from: good-37, to: good-17, hours: 0.5, cost: 50.0}
    - {from: good-37, to: good-27, hours: 0.5, cost: 50.0}
    - {from: good-37, to: good-47, hours: 0.5, cost: 50.0}
    - {from: good-37, to: good-57, hours: 1.5, cost: 150.0}
    - {from: good-37, to: good-67, hours: 1.5, cost: 150.0}
    - {from: good-37, to: good-77, hours: 1.5, cost: 150.0}
    - {from: good-37, to: good-87, hours: 1.5, cost: 150.0}
    - {from: good-37, to: good-97, hours: 1.5, cost: 150.0}
    - {from: good-37, to: good-107, hours: 1.5, cost: 150.0}
    - {from: good-37, to: good-117, hours: 1.5, cost: 150.0}
    - {from: good-37, to: good-127, hours: 1.5, cost: 150.0}
    - {from: good-37, to: good-137, hours: 1.5, cost: 150.0}
    - {from: good-37, to: good-147, hours: 1.5, cost: 150.0}
    - {from: good-47, to: good-7, hours: 0.5, cost: 50.0}
    - {from: good-47, to: good-17, hours: 0.5, cost: 50.0}
    - {from: good-47, to: good-27, hours: 0.5, cost: 50.0}
    - {from: good-47, to: good-37, hours: 0.5, cost: 50.0}
    - {from: good-47, to: good-57, hours: 1.5, cost: 150.0}
    - {from: good-47, to: good-67, hours: 1.5, cost: 150.0}
    - {from: good-47, to: good-77, hours: 1.5, cost: 150.0}
    - {from: good-47, to: good-87, hours: 1.5, cost: 150.0}
    - {from: good-47, to: good-97, hours: 1.5, cost: 150.0}
    - {from: good-47, to: good-107, hours: 1.5, cost: 150.0}
    - {from: good-47, to: good-117, hours: 1.5, cost: 150.0}
    - {from: good-47, to: good-127, hours: 1.5, cost: 150.0}
    - {from: good-47, to: good-137, hours: 1.5, cost: 150.0}
    - {from: good-47, to: good-147, hours: 1.5, cost: 150.0}
    - {from: good-57, to: good-7, hours: 1.5, cost: 150.0}
    - {from: good-57, to: good-17, hours: 1.5, cost: 150.0}
    - {from: good-57, to: good-27, hours: 1.5, cost: 150.0}
    - {from: good-57, to: good-37, hours: 1.5, cost: 150.0}
    - {from: good-57, to: good-47, hours: 1.5, cost: 150.0}
    - {from: good-57, to: good-67, hours: 0.5, cost: 50.0}
    - {from: good-57, to: good-77, hours: 0.5, cost: 50.0}
    - {from: good-57, to: good-87, hours: 0.5, cost: 50.0}
    - {from: good-57, to: good-97, hours: 0.5, cost: 50.0}
    - {from: good-57, to: good-107, hours: 1.5, cost: 150.0}
    - {from: good-57, to: good-117, hours: 1.5, cost: 150.0}
    - {from: good-57, to: good-127, hours: 1.5, cost: 150.0}
    - {from: good-57, to: good-137, hours: 1.5, cost: 150.0}
    - {from: good-57, to: good-147, hours: 1.5, cost: 150.0}
    - {from: good-67, to: good-7, hours: 1.5, cost: 150.0}
    - {from: good-67, to: good-17, hours: 1.5, cost: 150.0}
    - {from: good-67, to: good-27, hours: 1.5, cost: 150.0}
    - {from: good-67, to: good-37, hours: 1.5, cost: 150.0}
    - {from: good-67, to: good-47, hours: 1.5, cost: 150.0}
    - {from: good-67, to: good-57, hours: 0.5, cost: 50.0}
    - {from: good-67, to: good-77, hours: 0.5, cost: 50.0}
    - {from: good-67, to: good-87, hours: 0.5, cost: 50.0}
    - {from: good-67, to: good-97, hours: 0.5, cost: 50.0}
    - {from: good-67, to: good-107, hours: 1.5, cost: 150.0}
    - {from: good-67, to: good-117, hours: 1.5, cost: 150.0}
    - {from: good-67, to: good-127, hours: 1.5, cost: 150.0}
    - {from: good-67, to: good-137, hours: 1.5, cost: 150.0}
    - {from: good-67, to: good-147, hours: 1.5, cost: 150.0}
    - {from: good-77, to: good-7, hours: 1.5, cost: 150.0}
    - {from: good-77, to: good-17, hours: 1.5, cost: 150.0}
    - {from: good-77, to: good-27, hours: 1.5, cost: 150.0}
    - {from: good-77, to: good-37, hours: 1.5, cost: 150.0}
    - {from: good-77, to: good-47, hours: 1.5, cost: 150.0}
    - {from: good-77, to: good-57, hours: 0.5, cost: 50.0}
    - {from: good-77, to: good-67, hours: 0.5, cost: 50.0}
    - {from: good-77, to: good-87, hours: 0.5, cost: 50.0}
    - {from: good-77, to: good-97, hours: 0.5, cost: 50.0}
    - {from: good-77, to: good-107, hours: 1.5, cost: 150.0}
    - {from: good-77, to: good-117, hours: 1.5, cost: 150.0}
    - {from: good-77, to: good-127, hours: 1.5, cost: 150.0}
    - {from: good-77, to: good-137, hours: 1.5, cost: 150.0}
    - {from: good-77, to: good-147, hours: 1.5, cost: 150.0}
    - {from: good-87, to: good-7, hours: 1.5, cost: 150.0}
    - {from: good-87, to: good-17, hours: 1.5, cost: 150.0}
    - {from: good-87, to: good-27, hours: 1.5, cost: 150.0}
    - {from: good-87, to: good-37, hours: 1.5, cost: 150.0}
    - {from: good-87, to: good-47, hours: 1.5, cost: 150.0}
    - {from: good-87, to: good-57, hours: 0.5, cost: 50.0}
    - {from: good-87, to: good-67, hours: 0.5, cost: 50.0}
    - {from: good-87, to: good-77, hours: 0.5, cost: 50.0}
    - {from: good-87, to: good-97, hours: 0.5, cost: 50.0}
    - {from: good-87, to: good-107, hours: 1.5, cost: 150.0}
    - {from: good-87, to: good-117, hours: 1.5, cost: 150.0}
    - {from: good-87, to: good-127, hours: 1.5, cost: 150.0}
    - {from: good-87, to: good-137, hours: 1.5, cost: 150.0}
    - {from: good-87, to: good-147, hours: 1.5, cost: 150.0}
    - {from: good-97, to: good-7, hours: 1.5, cost: 150.0}
    - {from: good-97, to: good-17, hours: 1.5, cost: 150.0}
    - {from: good-97, to: good-27, hours: 1.5, cost: 150.0}
    - {from: good-97, to: good-37, hours: 1.5, cost: 150.0}
    - {from: good-97, to: good-47, hours: 1.5, cost: 150.0}
    - {from: good-97, to: good-57, hours: 0.5, cost: 50.0}
    - {from: good-97, to: good-67, hours: 0.5, cost: 50.0}
    - {from: good-97, to: good-77, hours: 0.5, cost: 50.0}
    - {from: good-97, to: good-87, hours: 0.5, cost: 50.0}
    - {from: good-97, to: good-107, hours: 1.5, cost: 150.0}
    - {from: good-97, to: good-117, hours: 1.5, cost: 150.0}
    - {from: good-97, to: good-127, hours: 1.5, cost: 150.0}
    - {from: good-97, to: good-137, hours: 1.5, cost: 150.0}
    - {from: good-97, to: good-147, hours: 1.5, cost: 150.0}
    - {from: good-107, to: good-7, hours: 1.5, cost: 150.0}
    - {from: good-107, to: good-17, hours: 1.5, cost: 150.0}
    - {from: good-107, to: good-27, hours: 1.5, cost: 150.0}
    - {from: good-107, to: good-37, hours: 1.5, cost: 150.0}
    - {from: good-107, to: good-47, hours: 1.5, cost: 150.0}
    - {from: good-107, to: good-57, hours: 1.5, cost: 150.0}
    - {from: good-107, to: good-67, hours: 1.5, cost: 150.0}
    - {from: good-107, to: good-77, hours: 1.5, cost: 150.0}
    - {from: good-107, to: good-87, hours: 1.5, cost: 150.0}
    - {from: good-107, to: good-97, hours: 1.5, cost: 150.0}
    - {from: good-107, to: good-117, hours: 0.5, cost: 50.0}
    - {from: good-107, to: good-127, hours: 0.5, cost: 50.0}
    - {from: good-107, to: good-137, hours: 0.5, cost: 50.0}
    - {from: good-107, to: good-147, hours: 0.5, cost: 50.0}
    - {from: good-117, to: good-7, hours: 1.5, cost: 150.0}
    - {from: good-117, to: good-17, hours: 1.5, cost: 150.0}
    - {from: good-117, to: good-27, hours: 1.5, cost: 150.0}
    - {from: good-117, to: good-37, hours: 1.5, cost: 150.0}
    - {from: good-117, to: good-47, hours: 1.5, cost: 150.0}
    - {from: good-117, to: good-57, hours: 1.5, cost: 150.0}
    - {from: good-117, to: good-67, hours: 1.5, cost: 150.0}
    - {from: good-117, to: good-77, hours: 1.5, cost: 150.0}
    - {from: good-117, to: good-87, hours: 1.5, cost: 150.0}
    - {from: good-117, to: good-97, hours: 1.5, cost: 150.0}
    - {from: good-117, to: good-107, hours: 0.5, cost: 50.0}
    - {from: good-117, to: good-127, hours: 0.5, cost: 50.0}
    - {from: good-117, to: good-137, hours: 0.5, cost: 50.0}
    - {from: good-117, to: good-147, hours: 0.5, cost: 50.0}
    - {from: good-127, to: good-7, hours: 1.5, cost: 150.0}
    - {from: good-127, to: good-17, hours: 1.5, cost: 150.0}
    - {from: good-127, to: good-27, hours: 1.5, cost: 150.0}
    - {from: good-127, to: good-37, hours: 1.5, cost: 150.0}
    - {from: good-127, to: good-47, hours: 1.5, cost: 150.0}
    - {from: good-127, to: good-57, hours: 1.5, cost: 150.0}
    - {from: good-127, to: good-67, hours: 1.5, cost: 150.0}
    - {from: good-127, to: good-77, hours: 1.5, cost: 150.0}
    - {from: good-127, to: good-87, hours: 1.5, cost: 150.0}
    - {from: good-127, to: good-97, hours: 1.5, cost: 150.0}
    - {from: good-127, to: good-107, hours: 0.5, cost: 50.0}
    - {from: good-127, to: good-117, hours: 0.5, cost: 50.0}
    - {from: good-127, to: good-137, hours: 0.5, cost: 50.0}
    - {from: good-127, to: good-147, hours: 0.5, cost: 50.0}
    - {from: good-137, to: good-7, hours: 1.5, cost: 150.0}
    - {from: good-137, to: good-17, hours: 1.5, cost: 150.0}
    - {from: good-137, to: good-27, hours: 1.5, cost: 150.0}
    - {from: good-137, to: good-37, hours: 1.5, cost: 150.0}
    - {from: good-137, to: good-47, hours: 1.5, cost: 150.0}
    - {from: good-137, to: good-57, hours: 1.5, cost: 150.0}
    - {from: good-137, to: good-67, hours: 1.5, cost: 150.0}
    - {from: good-137, to: good-77, hours: 1.5, cost: 150.0}
    - {from: good-137, to: good-87, hours: 1.5, cost: 150.0}
    - {from: good-137, to: good-97, hours: 1.5, cost: 150.0}
    - {from: good-137, to: good-107, hours: 0.5, cost: 50.0}
    - {from: good-137, to: good-117, hours: 0.5, cost: 50.0}
    - {from: good-137, to: good-127, hours: 0.5, cost: 50.0}
    - {from: good-137, to: good-147, hours: 0.5, cost: 50.0}
    - {from: good-147, to: good-7, hours: 1.5, cost: 150.0}
    - {from: good-147, to: good-17, hours: 1.5, cost: 150.0}
    - {from: good-147, to: good-27, hours: 1.5, cost: 150.0}
    - {from: good-147, to: good-37, hours: 1.5, cost: 150.0}
    - {from: good-147, to: good-47, hours: 1.5, cost: 150.0}
    - {from: good-147, to: good-57, hours: 1.5, cost: 150.0}
    - {from: good-147, to: good-67, hours: 1.5, cost: 150.0}
    - {from: good-147, to: good-77, hours: 1.5, cost: 150.0}
    - {from: good-147, to: good-87, hours: 1.5, cost: 150.0}
    - {from: good-147, to: good-97, hours: 1.5, cost: 150.0}
    - {from: good-147, to: good-107, hours: 0.5, cost: 50.0}
    - {from: good-147, to: good-117, hours: 0.5, cost: 50.0}
    - {from: good-147, to: good-127, hours: 0.5, cost: 50.0}
    - {from: good-147, to: good-137, hours: 0.5, cost: 50.0}
  filler-8:
    capacity: 120
    initial_setup: good-8
    makes:
      good-8: {rate: 1000}
      good-18: {rate: 1000}
      good-28: {rate: 1000}
      good-38: {rate: 1000}
      good-48: {rate: 1000}
      good-58: {rate: 1000}
      good-68: {rate: 1000}
      good-78: {rate: 1000}
      good-88: {rate: 1000}
      good-98: {rate: 1000}
      good-108: {rate: 1000}
      good-118: {rate: 1000}
      good-128: {rate: 1000}
      good-138: {rate: 1000}
      good-148: {rate: 1000}
    changeovers:
    - {from: good-8, to: good-18, hours: 0.5, cost: 50.0}
    - {from: good-8, to: good-28, hours: 0.5, cost: 50.0}
    - {from: good-8, to: good-38, hours: 0.5, cost: 50.0}
    - {from: good-8, to: good-48, hours: 0.5, cost: 50.0}
    - {from: good-8, to: good-58, hours: 1.5, cost: 150.0}
    - {from: good-8, to: good-68, hours: 1.5, cost: 150.0}
    - {from: good-8, to: good-78, hours: 1.5, cost: 150.0}
    - {from: good-8, to: good-88, hours: 1.5, cost: 150.0}
    - {from: good-8, to: good-98, hours: 1.5, cost: 150.0}
    - {from: good-8, to: good-108, hours: 1.5, cost: 150.0}
    - {from: good-8, to: good-118, hours: 1.5, cost: 150.0}
    - {from: good-8, to: good-128, hours: 1.5, cost: 150.0}
    - {from: good-8, to: good-138, hours: 1.5, cost: 150.0}
    - {from: good-8, to: good-148, hours: 1.5, cost: 150.0}
    - {from: good-18, to: good-8, hours: 0.5, cost: 50.0}
    - {from: good-18, to: good-28, hours: 0.5, cost: 50.0}
    - {from: good-18, to: good-38, hours: 0.5, cost: 50.0}
    - {from: good-18, to: good-48, hours: 0.5, cost: 50.0}
    - {from: good-18, to: good-58, hours: 1.5, cost: 150.0}
    - {from: good-18, to: good-68, hours: 1.5, cost: 150.0}
    - {from: good-18, to: good-78, hours: 1.5, cost: 150.0}
    - {from: good-18, to: good-88, hours: 1.5, cost: 150.0}
    - {from: good-18, to: good-98, hours: 1.5, cost: 150.0}
    - {from: good-18, to: good-108, hours: 1.5, cost: 150.0}
    - {from: good-18, to: good-118, hours: 1.5, cost: 150.0}
    - {from: good-18, to: good-128, hours: 1.5, cost: 150.0}
    - {from: good-18, to: good-138, hours: 1.5, cost: 150.0}
    - {from: good-18, to: good-148, hours: 1.5, cost: 150.0}
    - {from: good-28, to: good-8, hours: 0.5, cost: 50.0}
    - {from: good-28, to: good-18, hours: 0.5, cost: 50.0}
    - {from: good-28, to: good-38, hours: 0.5, cost: 50.0}
    - {from: good-28, to: good-48, hours: 0.5, cost: 50.0}
    - {from: good-28, to: good-58, hours: 1.5, cost: 150.0}
    - {from: good-28, to: good-68, hours: 1.5, cost: 150.0}
    - {from: good-28, to: good-78, hours: 1.5, cost: 150.0}
    - {from: good-28, to: good-88, hours: 1.5, cost: 150.0}
    - {from: good-28, to: good-98, hours: 1.5, cost: 150.0}
    - {from: good-28, to: good-108, hours: 1.5, cost: 150.0}
    - {from: good-28, to: good-118, hours: 1.5, cost: 150.0}
    - {from: good-28, to: good-128, hours: 1.5, cost: 150.0}
    - {from: good-28, to: good-138, hours: 1.5, cost: 150.0}
    - {from: good-28, to: good-148, hours: 1.5, cost: 150.0}
    - {from: good-38, to: good-8, hours: 0.5, cost: 50.0}
    - {from: good-38, to: good-18, hours: 0.5, cost: 50.0}
    - {from: good-38, to: good-28, hours: 0.5, cost: 50.0}
    - {from: good-38, to: good-48, hours: 0.5, cost: 50.0}
    - {from: good-38, to: good-58, hours: 1.5, cost: 150.0}
    - {from: good-38, to: good-68, hours: 1.5, cost: 150.0}
    - {from: good-38, to: good-78, hours: 1.5, cost: 150.0}
    - {from: good-38, to: good-88, hours: 1.5, cost: 150.0}
    - {from: good-38, to: good-98, hours: 1.5, cost: 150.0}
    - {from: good-38, to: good-108, hours: 1.5, cost: 150.0}
    - {from: good-38, to: good-118, hours: 1.5, cost: 150.0}
    - {from: good-38, to: good-128, hours: 1.5, cost: 150.0}
    - {from: good-38, to: good-138, hours: 1.5, cost: 150.0}
    - {from: good-38, to: good-148, hours: 1.5, cost: 150.0}
    - {from: good-48, to: good-8, hours: 0.5, cost: 50.0}
    - {from: good-48, to: good-18, hours: 0.5, cost: 50.0}
    - {from: good-48, to: good-28, hours: 0.5, cost: 50.0}
    - {from: good-48, to: good-38, hours: 0.5, cost: 50.0}
    - {from: good-48, to: good-58, hours: 1.5, cost: 150.0}
    - {from: good-48, to: good-68, hours: 1.5, cost: 150.0}
    - {from: good-48, to: good-78, hours: 1.5, cost: 150.0}
    - {from: good-48, to: good-88, hours: 1.5, cost: 150.0}
    - {from: good-48, to: good-98, hours: 1.5, cost: 150.0}
    - {from: good-48, to: good-108, hours: 1.5, cost: 150.0}
    - {from: good-48, to: good-118, hours: 1.5, cost: 150.0}
    - {from: good-48, to: good-128, hours: 1.5, cost: 150.0}
    - {from: good-48, to: good-138, hours: 1.5, cost: 150.0}
    - {from: good-48, to: good-148, hours: 1.5, cost: 150.0}
    - {from: good-58, to: good-8, hours: 1.5, cost: 150.0}
    - {from: good-58, to: good-18, hours: 1.5, cost: 150.0}
    - {from: good-58, to: good-28, hours: 1.5, cost: 150.0}
    - {from: good-58, to: good-38, hours: 1.5, cost: 150.0}
    - {from: good-58, to: good-48, hours: 1.5, cost: 150.0}
    - {from: good-58, to: good-68, hours: 0.5, cost: 50.0}
    - {from: good-58, to: good-78, hours: 0.5, cost: 50.0}
    - {from: good-58, to: good-88, hours: 0.5, cost: 50.0}
    - {from: good-58, to: good-98, hours: 0.5, cost: 50.0}
    - {from: good-58, to: good-108, hours: 1.5, cost: 150.0}
    - {from: good-58, to: good-118, hours: 1.5, cost: 150.0}
    - {from: good-58, to: good-128, hours: 1.5, cost: 150.0}
    - {from: good-58, to: good-138, hours: 1.5, cost: 150.0}
    - {from: good-58, to: good-148, hours: 1.5, cost: 150.0}
    - {from: good-68, to: good-8, hours: 1.5, cost: 150.0}
    - {from: good-68, to: good-18, hours: 1.5, cost: 150.0}
    - {from: good-68, to: good-28, hours: 1.5, cost: 150.0}
    - {from: good-68, to: good-38, hours: 1.5, cost: 150.0}
    - {from: good-68, to: good-48, hours: 1.5, cost: 150.0}
    - {from: good-68, to: good-58, hours: 0.5, cost: 50.0}
    - {from: good-68, to: good-78, hours: 0.5, cost: 50.0}
    - {from: good-68, to: good-88, hours: 0.5, cost: 50.0}
    - {from: good-68, to: good-98, hours: 0.5, cost: 50.0}
    - {from: good-68, to: good-108, hours: 1.5, cost: 150.0}
    - {from: good-68, to: good-118, hours: 1.5, cost: 150.0}
    - {from: good-68, to: good-128, hours: 1.5, cost: 150.0}
    - {from: good-68, to: good-138, hours: 1.5, cost: 150.0}
    - {from: good-68, to: good-148, hours: 1.5, cost: 150.0}
    - {from: good-78, to: good-8, hours: 1.5, cost: 150.0}
    - {from: good-78, to: good-18, hours: 1.5, cost: 150.0}
    - {from: good-78, to: good-28, hours: 1.5, cost: 150.0}
    - {from: good-78, to: good-38, hours: 1.5, cost: 150.0}
    - {from: good-78, to: good-48, hours: 1.5, cost: 150.0}
    - {from: good-78, to: good-58, hours: 0.5, cost: 50.0}
    - {from: good-78, to: good-68, hours: 0.5, cost: 50.0}
    - {from: good-78, to: good-88, hours: 0.5, cost: 50.0}
    - {from: good-78, to: good-98, hours: 0.5, cost: 50.0}
    - {from: good-78, to: good-108, hours: 1.5, cost: 150.0}
    - {from: good-78, to: good-118, hours: 1.5, cost: 150.0}
    - {from: good-78, to: good-128, hours: 1.5, cost: 150.0}
    - {from: good-78, to: good-138, hours: 1.5, cost: 150.0}
    - {from: good-78, to: good-148, hours: 1.5, cost: 150.0}
    - {from: good-88, to: good-8, hours: 1.5, cost: 150.0}
    - {from: good-88, to: good-18, hours: 1.5, cost: 150.0}
    - {from: good-88, to: good-28, hours: 1.5, cost: 150.0}
    - {from: good-88, to: good-38, hours: 1.5, cost: 150.0}
    - {from: good-88, to: good-48, hours: 1.5, cost: 150.0}
    - {from: good-88, to: good-58, hours: 0.5, cost: 50.0}
    - {from: good-88, to: good-68, hours: 0.5, cost: 50.0}
    - {from: good-88, to: good-78, hours: 0.5, cost: 50.0}
    - {from: good-88, to: good-98, hours: 0.5, cost: 50.0}
    - {from: good-88, to: good-108, hours: 1.5, cost: 150.0}
    - {from: good-88, to: good-118, hours: 1.5, cost: 150.0}
    - {from: good-88, to: good-128, hours: 1.5, cost: 150.0}
    - {from: good-88, to: good-138, hours: 1.5, cost: 150.0}
    - {from: good-88, to: good-148, hours: 1.5, cost: 150.0}
    - {from: good-98, to: good-8, hours: 1.5, cost: 150.0}
    - {from: good-98, to: good-18, hours: 1.5, cost: 150.0}
    - {from: good-98, to: good-28, hours: 1.5, cost: 150.0}
    - {from: good-98, to: good-38, hours: 1.5, cost: 150.0}
    - {from: good-98, to: good-48, hours: 1.5, cost: 150.0}
    - {from: good-98, to: good-58, hours: 0.5, cost: 50.0}
    - {from: good-98, to: good-68, hours: 0.5, cost: 50.0}
    - {from: good-98, to: good-78, hours: 0.5, cost: 50.0}
    - {from: good-98, to: good-88, hours: 0.5, cost: 50.0}
    - {from: good-98, to: good-108, hours: 1.5, cost: 150.0}
    - {from: good-98, to: good-118, hours: 1.5, cost: 150.0}
    - {from: good-98, to: good-128, hours: 1.5, cost: 150.0}
    - {from: good-98, to: good-138, hours: 1.5, cost: 150.0}
    - {from: good-98, to: good-148, hours: 1.5, cost: 150.0}
    - {from: good-108, to: good-8, hours: 1.5, cost: 150.0}
    - {from: good-108, to: good-18, hours: 1.5, cost: 150.0}
    - {from: good-108, to: good-28, hours: 1.5, cost: 150.0}
    - {from: good-108, to: good-38, hours: 1.5, cost: 150.0}
    - {from: good-108, to: good-48, hours: 1.5, cost: 150.0}
    - {from: good-108, to: good-58, hours: 1.5, cost: 150.0}
    - {from: good-108, to: good-68, hours: 1.5, cost: 150.0}
    - {from: good-108, to: good-78, hours: 1.5, cost: 150.0}
    - {from: good-108, to: good-88, hours: 1.5, cost: 150.0}
    - {from: good-108, to: good-98, hours: 1.5, cost: 150.0}
    - {from: good-108, to: good-118, hours: 0.5, cost: 50.0}
    - {from: good-108, to: good-128, hours: 0.5, cost: 50.0}
    - {from: good-108, to: good-138, hours: 0.5, cost: 50.0}
    - {from: good-108, to: good-148, hours: 0.5, cost: 50.0}
    - {from: good-118, to: good-8, hours: 1.5, cost: 150.0}
    - {from: good-118, to: good-18, hours: 1.5, cost: 150.0}
    - {from: good-118, to: good-28, hours: 1.5, cost: 150.0}
    - {from: good-118, to: good-38, hours: 1.5, cost: 150.0}
    - {from: good-118, to: good-48, hours: 1.5, cost: 150.0}
    - {from: good-118, to: good-58, hours: 1.5, cost: 150.0}
    - {from: good-118, to: good-68, hours: 1.5, cost: 150.0}
    - {from: good-118, to: good-78, hours: 1.5, cost: 150.0}
    - {from: good-118, to: good-88, hours: 1.5, cost: 150.0}
    - {from: good-118, to: good-98, hours: 1.5, cost: 150.0}
    - {from: good-118, to: good-108, hours: 0.5, cost: 50.0}
    - {from: good-118, to: good-128, hours: 0.5, cost: 50.0}
    - {from: good-118, to: good-138, hours: 0.5, cost: 50.0}
    - {from: good-118, to: good-148, hours: 0.5, cost: 50.0}
    - {from: good-128, to: good-8, hours: 1.5, cost: 150.0}
    - {from: good-128, to: good-18, hours: 1.5, cost: 150.0}
    - {from: good-128, to: good-28, hours: 1.5, cost: 150.0}
    - {from: good-128, to: good-38, hours: 1.5, cost: 150.0}
    - {from: good-128, to: good-48, hours: 1.5, cost: 150.0}
    - {from: good-128, to: good-58, hours: 1.5, cost: 150.0}
    - {from: good-128, to: good-68, hours: 1.5, cost: 150.0}
    - {from: good-128, to: good-78, hours: 1.5, cost: 150.0}
    - {from: good-128, to: good-88, hours: 1.5, cost: 150.0}
    - {from: good-128, to: good-98, hours: 1.5, cost: 150.0}
    - {from: good-128, to: good-108, hours: 0.5, cost: 50.0}
    - {from: good-128, to: good-118, hours: 0.5, cost: 50.0}
    - {from: good-128, to: good-138, hours: 0.5, cost: 50.0}
    - {from: good-128, to: good-148, hours: 0.5, cost: 50.0}
    - {from: good-138, to: good-8, hours: 1.5, cost: 150.0}
    - {from: good-138, to: good-18, hours: 1.5, cost: 150.0}
    - {from: good-138, to: good-28, hours: 1.5, cost: 150.0}
    - {from: good-138, to: good-38, hours: 1.5, cost: 150.0}
    - {from: good-138, to: good-48, hours: 1.5, cost: 150.0}
    - {from: good-138, to: good-58, hours: 1.5, cost: 150.0}
    - {from: good-138, to: good-68, hours: 1.5, cost: 150.0}
    - {from: good-138, to: good-78, hours: 1.5, cost: 150.0}
    - {from: good-138, to: good-88, hours: 1.5, cost: 150.0}
    - {from: good-138, to: good-98, hours: 1.5, cost: 150.0}
    - {from: good-138, to: good-108, hours: 0.5, cost: 50.0}
    - {from: good-138, to: good-118, hours: 0.5, cost: 50.0}
    - {from: good-138, to: good-128, hours: 0.5, cost: 50.0}
    - {from: good-138, to: good-148, hours: 0.5, cost: 50.0}
    - {from: good-148, to: good-8, hours: 1.5, cost: 150.0}
    - {from: good-148, to: good-18, hours: 1.5, cost: 150.0}
    - {from: good-148, to: good-28, hours: 1.5, cost: 150.0}
    - {from: good-148, to: good-38, hours: 1.5, cost: 150.0}
    - {from: good-148, to: good-48, hours: 1.5, cost: 150.0}
    - {from: good-148, to: good-58, hours: 1.5, cost: 150.0}
    - {from: good-148, to: good-68, hours: 1.5, cost: 150.0}
    - {from: good-148, to: good-78, hours: 1.5, cost: 150.0}
    - {from: good-148, to: good-88, hours: 1.5, cost: 150.0}
    - {from: good-148, to: good-98, hours: 1.5, cost: 150.0}
    - {from: good-148, to: good-108, hours: 0.5, cost: 50.0}
    - {from: good-148, to: good-118, hours: 0.5, cost: 50.0}
    - {from: good-148, to: good-128, hours: 0.5, cost: 50.0}
    - {from: good-148, to: good-138, hours: 0.5, cost: 50.0}
  filler-9:
    capacity: 120
    initial_setup: good-9
    makes:
      good-9: {rate: 1000}
      good-19: {rate: 1000}
      good-29: {rate: 1000}
      good-39: {rate: 1000}
      good-49: {rate: 1000}
      good-59: {rate: 1000}
      good-69: {rate: 1000}
      good-79: {rate: 1000}
      good-89: {rate: 1000}
      good-99: {rate: 1000}
      good-109: {rate: 1000}
      good-119: {rate: 1000}
      good-129: {rate: 1000}
      good-139: {rate: 1000}
      good-149: {rate: 1000}
    changeovers:
    - {from: good-9, to: good-19, hours: 0.5, cost: 50.0}
    - {from: good-9, to: good-29, hours: 0.5, cost: 50.0}
    - {from: good-9, to: good-39, hours: 0.5, cost: 50.0}
    - {from: good-9, to: good-49, hours: 0.5, cost: 50.0}
    - {from: good-9, to: good-59, hours: 1.5, cost: 150.0}
    - {from: good-9, to: good-69, hours: 1.5, cost: 150.0}
    - {from: good-9, to: good-79, hours: 1.5, cost: 150.0}
    - {from: good-9, to: good-89, hours: 1.5, cost: 150.0}
    - {from: good-9, to: good-99, hours: 1.5, cost: 150.0}
    - {from: good-9, to: good-109, hours: 1.5, cost: 150.0}
    - {from: good-9, to: good-119, hours: 1.5, cost: 150.0}
    - {from: good-9, to: good-129, hours: 1.5, cost: 150.0}
    - {from: good-9, to: good-139, hours: 1.5, cost: 150.0}
    - {from: good-9, to: good-149, hours: 1.5, cost: 150.0}
    - {from: good-19, to: good-9, hours: 0.5, cost: 50.0}
    - {from: good-19, to: good-29, hours: 0.5, cost: 50.0}
    - {from: good-19, to: good-39, hours: 0.5, cost: 50.0}
    - {from: good-19, to: good-49, hours: 0.5, cost: 50.0}
    - {from: good-19, to: good-59, hours: 1.5, cost: 150.0}
    - {from: good-19, to: good-69, hours: 1.5, cost: 150.0}
    - {from: good-19, to: good-79, hours: 1.5, cost: 150.0}
    - {from: good-19, to: good-89, hours: 1.5, cost: 150.0}
    - {from: good-19, to: good-99, hours: 1.5, cost: 150.0}
    - {from: good-19, to: good-109, hours: 1.5, cost: 150.0}
    - {from: good-19, to: good-119, hours: 1.5, cost: 150.0}
    - {from: good-19, to: good-129, hours: 1.5, cost: 150.0}
    - {from: good-19, to: good-139, hours: 1.5, cost: 150.0}
    - {from: good-19, to: good-149, hours: 1.5, cost: 150.0}
    - {from: good-29, to: good-9, hours: 0.5, cost: 50.0}
    - {from: good-29, to: good-19, hours: 0.5, cost: 50.0}
    - {from: good-29, to: good-39, hours: 0.5, cost: 50.0}
    - {from: good-29, to: good-49, hours: 0.5, cost: 50.0}
    - {from: good-29, to: good-59, hours: 1.5, cost: 150.0}
    - {from: good-29, to: good-69, hours: 1.5, cost: 150.0}
    - {from: good-29, to: good-79, hours: 1.5, cost: 150.0}
    - {from: good-29, to: good-89, hours: 1.5, cost: 150.0}
    - {from: good-29, to: good-99, hours: 1.5, cost: 150.0}
    - {from: good-29, to: good-109, hours: 1.5, cost: 150.0}
    - {from: good-29, to: good-119, hours: 1.5, cost: 150.0}
    - {from: good-29, to: good-129, hours: 1.5, cost: 150.0}
    - {from: good-29, to: good-139, hours: 1.5, cost: 150.0}
    - {from: good-29, to: good-149, hours: 1.5, cost: 150.0}
    - {from: good-39, to: good-9, hours: 0.5, cost: 50.0}
    - {from: good-39, to: good-19, hours: 0.5, cost: 50.0}
    - {from: good-39, to: good-29, hours: 0.5, cost: 50.0}
    - {from: good-39, to: good-49, hours: 0.5, cost: 50.0}
    - {from: good-39, to: good-59, hours: 1.5, cost: 150.0}
    - {from: good-39, to: good-69, hours: 1.5, cost: 150.0}
    - {from: good-39, to: good-79, hours: 1.5, cost: 150.0}
    - {from: good-39, to: good-89, hours: 1.5, cost: 150.0}
    - {from: good-39, to: good-99, hours: 1.5, cost: 150.0}
    - {from: good-39, to: good-109, hours: 1.5, cost: 150.0}
    - {from: good-39, to: good-119, hours: 1.5, cost: 150.0}
    - {from: good-39, to: good-129, hours: 1.5, cost: 150.0}
    - {from: good-39, to: good-139, hours: 1.5, cost: 150.0}
    - {from: good-39, to: good-149, hours: 1.5, cost: 150.0}
    - {from: good-49, to: good-9, hours: 0.5, cost: 50.0}
    - {from: good-49, to: good-19, hours: 0.5, cost: 50.0}
    - {from: good-49, to: good-29, hours: 0.5, cost: 50.0}
    - {from: good-49, to: good-39, hours: 0.5, cost: 50.0}
    - {from: good-49, to: good-59, hours: 1.5, cost: 150.0}
    - {from: good-49, to: good-69, hours: 1.5, cost: 150.0}
    - {from: good-49, to: good-79, hours: 1.5, cost: 150.0}
    - {from: good-49, to: good-89, hours: 1.5, cost: 150.0}
    - {from: good-49, to: good-99, hours: 1.5, cost: 150.0}
    - {from: good-49, to: good-109, hours: 1.5, cost: 150.0}
    - {from: good-49, to: good-119, hours: 1.5, cost: 150.0}
    - {from: good-49, to: good-129, hours: 1.5, cost: 150.0}
    - {from: good-49, to: good-139, hours: 1.5, cost: 150.0}
    - {from: good-49, to: good-149, hours: 1.5, cost: 150.0}
    - {from: good-59, to: good-9, hours: 1.5, cost: 150.0}
    - {from: good-59, to: good-19, hours: 1.5, cost: 150.0}
    - {from: good-59, to: good-29, hours: 1.5, cost: 150.0}
    - {from: good-59, to: good-39, hours: 1.5, cost: 150.0}
    - {from: good-59, to: good-49, hours: 1.5, cost: 150.0}
    - {from: good-59, to: good-69, hours: 0.5, cost: 50.0}
    - {from: good-59, to: good-79, hours: 0.5, cost: 50.0}
    - {from: good-59, to: good-89, hours: 0.5, cost: 50.0}
    - {from: good-59, to: good-99, hours: 0.5, cost: 50.0}
    - {from: good-59, to: good-109, hours: 1.5, cost: 150.0}
    - {from: good-59, to: good-119, hours: 1.5, cost: 150.0}
    - {from: good-59, to: good-129, hours: 1.5, cost: 150.0}
    - {from: good-59, to: good-139, hours: 1.5, cost: 150.0}
    - {from: good-59, to: good-149, hours: 1.5, cost: 150.0}
    - {from: good-69, to: good-9, hours: 1.5, cost: 150.0}
    - {from: good-69, to: good-19, hours: 1.5, cost: 150.0}
    - {from: good-69, to: good-29, hours: 1.5, cost: 150.0}
    - {from: good-69, to: good-39, hours: 1.5, cost: 150.0}
    - {from: good-69, to: good-49, hours: 1.5, cost: 150.0}
    - {from: good-69, to: good-59, hours: 0.5, cost: 50.0}
    - {from: good-69, to: good-79, hours: 0.5, cost: 50.0}
    - {from: good-69, to: good-89, hours: 0.5, cost: 50.0}
    - {from: good-69, to: good-99, hours: 0.5, cost: 50.0}
    - {from: good-69, to: good-109, hours: 1.5, cost: 150.0}
    - {from: good-69, to: good-119, hours: 1.5, cost: 150.0}
    - {from: good-69, to: good-129, hours: 1.5, cost: 150.0}
    - {from: good-69, to: good-139, hours: 1.5, cost: 150.0}
    - {from: good-69, to: good-149, hours: 1.5, cost: 150.0}
    - {from: good-79, to: good-9, hours: 1.5, cost: 150.0}
    - {from: good-79, to: good-19, hours: 1.5, cost: 150.0}
    - {from: good-79, to: good-29, hours: 1.5, cost: 150.0}
    - {from: good-79, to: good-39, hours: 1.5, cost: 150.0}
    - {from: good-79, to: good-49, hours: 1.5, cost: 150.0}
    - {from: good-79, to: good-59, hours: 0.5, cost: 50.0}
    - {from: good-79, to: good-69, hours: 0.5, cost: 50.0}
    - {from: good-79, to: good-89, hours: 0.5, cost: 50.0}
    - {from: good-79, to: good-99, hours: 0.5, cost: 50.0}
    - {from: good-79, to: good-109, hours: 1.5, cost: 150.0}
    - {from: good-79, to: good-119, hours: 1.5, cost: 150.0}
    - {from: good-79, to: good-129, hours: 1.5, cost: 150.0}
    - {from: good-79, to: good-139, hours: 1.5, cost: 150.0}
    - {from: good-79, to: good-149, hours: 1.5, cost: 150.0}
    - {from: good-89, to: good-9, hours: 1.5, cost: 150.0}
    - {from: good-89, to: good-19, hours: 1.5, cost: 150.0}
    - {from: good-89, to: good-29, hours: 1.5, cost: 150.0}
    - {from: good-89, to: good-39, hours: 1.5, cost: 150.0}
    - {from: good-89, to: good-49, hours: 1.5, cost: 150.0}
    - {from: good-89, to: good-59, hours: 0.5, cost: 50.0}
    - {from: good-89, to: good-69, hours: 0.5, cost: 50.0}
    - {from: good-89, to: good-79, hours: 0.5, cost: 50.0}
    - {from: good-89, to: good-99, hours: 0.5, cost: 50.0}
    - {from: good-89, to: good-109, hours: 1.5, cost: 150.0}
    - {from: good-89, to: good-119, hours: 1.5, cost: 150.0}
    - {from: good-89, to: good-129, hours: 1.5, cost: 150.0}
    - {from: good-89, to: good-139, hours: 1.5, cost: 150.0}
    - {from: good-89, to: good-149, hours: 1.5, cost: 150.0}
    - {from: good-99, to: good-9, hours: 1.5, cost: 150.0}
    - {from: good-99, to: good-19, hours: 1.5, cost: 150.0}
    - {from: good-99, to: good-29, hours: 1.5, cost: 150.0}
    - {from: good-99, to: good-39, hours: 1.5, cost: 150.0}
    - {from: good-99, to: good-49, hours: 1.5, cost: 150.0}
    - {from: good-99, to: good-59, hours: 0.5, cost: 50.0}
    - {from: good-99, to: good-69, hours: 0.5, cost: 50.0}
    - {from: good-99, to: good-79, hours: 0.5, cost: 50.0}
    - {from: good-99, to: good-89, hours: 0.5, cost: 50.0}
    - {from: good-99, to: good-109, hours: 1.5, cost: 150.0}
    - {from: good-99, to: good-119, hours: 1.5, cost: 150.0}
    - {from: good-99, to: good-129, hours: 1.5, cost: 150.0}
    - {from: good-99, to: good-139, hours: 1.5, cost: 150.0}
    - {from: good-99, to: good-149, hours: 1.5, cost: 150.0}
    - {from: good-109, to: good-9, hours: 1.5, cost: 150.0}
    - {from: good-109, to: good-19, hours: 1.5, cost: 150.0}
    - {from: good-109, to: good-29, hours: 1.5, cost: 150.0}
    - {from: good-109, to: good-39, hours: 1.5, cost: 150.0}
    - {from: good-109, to: good-49, hours: 1.5, cost: 150.0}
    - {from: good-109, to: good-59, hours: 1.5, cost: 150.0}
    - {from: good-109, to: good-69, hours: 1.5, cost: 150.0}
    - {from: good-109, to: good-79, hours: 1.5, cost: 150.0}
    - {from: good-109, to: good-89, hours: 1.5, cost: 150.0}
    - {from: good-109, to: good-99, hours: 1.5, cost: 150.0}
    - {from: good-109, to: good-119, hours: 0.5, cost: 50.0}
    - {from: good-109, to: good-129, hours: 0.5, cost: 50.0}
    - {from: good-109, to: good-139, hours: 0.5, cost: 50.0}
    - {from: good-109, to: good-149, hours: 0.5, cost: 50.0}
    - {from: good-119, to: good-9, hours: 1.5, cost: 150.0}
    - {from: good-119, to: good-19, hours: 1.5, cost: 150.0}
    - {from: good-119, to: good-29, hours: 1.5, cost: 150.0}
    - {from: good-119, to: good-39, hours: 1.5, cost: 150.0}
    - {from: good-119, to: good-49, hours: 1.5, cost: 150.0}
    - {from: good-119, to: good-59, hours: 1.5, cost: 150.0}
    - {from: good-119, to: good-69, hours: 1.5, cost: 150.0}
    - {from: good-119, to: good-79, hours: 1.5, cost: 150.0}
    - {from: good-119, to: good-89, hours: 1.5, cost: 150.0}
    - {from: good-119, to: good-99, hours: 1.5, cost: 150.0}
    - {from: good-119, to: good-109, hours: 0.5, cost: 50.0}
    - {from: good-119, to: good-129, hours: 0.5, cost: 50.0}
    - {from: good-119, to: good-139, hours: 0.5, cost: 50.0}
    - {from: good-119, to: good-149, hours: 0.5, cost: 50.0}
    - {from: good-129, to: good-9, hours: 1.5, cost: 150.0}
    - {from: good-129, to: good-19, hours: 1.5, cost: 150.0}
    - {from: good-129, to: good-29, hours: 1.5, cost: 150.0}
    - {from: good-129, to: good-39, hours: 1.5, cost: 150.0}
    - {from: good-129, to: good-49, hours: 1.5, cost: 150.0}
    - {from: good-129, to: good-59, hours: 1.5, cost: 150.0}
    - {from: good-129, to: good-69, hours: 1.5, cost: 150.0}
    - {from: good-129, to: good-79, hours: 1.5, cost: 150.0}
    - {from: good-129, to: good-89, hours: 1.5, cost: 150.0}
    - {from: good-129, to: good-99, hours: 1.5, cost: 150.0}
    - {from: good-129, to: good-109, hours: 0.5, cost: 50.0}
    - {from: good-129, to: good-119, hours: 0.5, cost: 50.0}
    - {from: good-129, to: good-139, hours: 0.5, cost: 50.0}
    - {from: good-129, to: good-149, hours: 0.5, cost: 50.0}
    - {from: good-139, to: good-9, hours: 1.5, cost: 150.0}
    - {from: good-139, to: good-19, hours: 1.5, cost: 150.0}
    - {from: good-139, to: good-29, hours: 1.5, cost: 150.0}
    - {from: good-139, to: good-39, hours: 1.5, cost: 150.0}
    - {from: good-139, to: good-49, hours: 1.5, cost: 150.0}
    - {from: good-139, to: good-59, hours: 1.5, cost: 150.0}
    - {from: good-139, to: good-69, hours: 1.5, cost: 150.0}
    - {from: good-139, to: good-79, hours: 1.5, cost: 150.0}
    - {from: good-139, to: good-89, hours: 1.5, cost: 150.0}
    - {from: good-139, to: good-99, hours: 1.5, cost: 150.0}
    - {from: good-139, to: good-109, hours: 0.5, cost: 50.0}
    - {from: good-139, to: good-119, hours: 0.5, cost: 50.0}
    - {from: good-139, to: good-129, hours: 0.5, cost: 50.0}
    - {from: good-139, to: good-149, hours: 0.5, cost: 50.0}
    - {from: good-149, to: good-9, hours: 1.5, cost: 150.0}
    - {from: good-149, to: good-19, hours: 1.5, cost: 150.0}
    - {from: good-149, to: good-29, hours: 1.5, cost: 150.0}
    - {from: good-149, to: good-39, hours: 1.5, cost: 150.0}
    - {from: good-149, to: good-49, hours: 1.5, cost: 150.0}
    - {from: good-149, to: good-59, hours: 1.5, cost: 150.0}
    - {from: good-149, to: good-69, hours: 1.5, cost: 150.0}
    - {from: good-149, to: good-79, hours: 1.5, cost: 150.0}
    - {from: good-149, to: good-89, hours: 1.5, cost: 150.0}
    - {from: good-149, to: good-99, hours: 1.5, cost: 150.0}
    - {from: good-149, to: good-109, hours: 0.5, cost: 50.0}
    - {from: good-149, to: good-119, hours: 0.5, cost: 50.0}
    - {from: good-149, to: good-129, hours: 0.5, cost: 50.0}
    - {from: good-149, to: good-139, hours: 0.5, cost: 50.0}
  filler-10:
    capacity: 120
    initial_setup: good-10
    makes:
      good-10: {rate: 1000}
      good-20: {rate: 1000}
      good-30: {rate: 1000}
      good-40: {rate: 1000}
      good-50: {rate: 1000}
      good-60: {rate: 1000}
      good-70: {rate: 1000}
      good-80: {rate: 1000}
      good-90: {rate: 1000}
      good-100: {rate: 1000}
      good-110: {rate: 1000}
      good-120: {rate: 1000}
      good-130: {rate: 1000}
      good-140: {rate: 1000}
      good-150: {rate: 1000}
    changeovers:
    - {from: good-10, to: good-20, hours: 0.5, cost: 50.0}
    - {from: good-10, to: good-30, hours: 0.5, cost: 50.0}
    - {from: good-10, to: good-40, hours: 0.5, cost: 50.0}
    - {from: good-10, to: good-50, hours: 0.5, cost: 50.0}
    - {from: good-10, to: good-60, hours: 1.5, cost: 150.0}
    - {from: good-10, to: good-70, hours: 1.5, cost: 150.0}
    - {from: good-10, to: good-80, hours: 1.5, cost: 150.0}
    - {from: good-10, to: good-90, hours: 1.5, cost: 150.0}
    - {from: good-10, to: good-100, hours: 1.5, cost: 150.0}
    - {from: good-10, to: good-110, hours: 1.5, cost: 150.0}
    - {from: good-10, to: good-120, hours: 1.5, cost: 150.0}
    - {from: good-10, to: good-130, hours: 1.5, cost: 150.0}
    - {from: good-10, to: good-140, hours: 1.5, cost: 150.0}
    - {from: good-10, to: good-150, hours: 1.5, cost: 150.0}
    - {from: good-20, to: good-10, hours: 0.5, cost: 50.0}
    - {from: good-20, to: good-30, hours: 0.5, cost: 50.0}
    - {from: good-20, to: good-40, hours: 0.5, cost: 50.0}
    - {from: good-20, to: good-50, hours: 0.5, cost: 50.0}
    - {from: good-20, to: good-60, hours: 1.5, cost: 150.0}
    - {from: good-20, to: good-70, hours: 1.5, cost: 150.0}
    - {from: good-20, to: good-80, hours: 1.5, cost: 150.0}
    - {from: good-20, to: good-90, hours: 1.5, cost: 150.0}
    - {from: good-20, to: good-100, hours: 1.5, cost: 150.0}
    - {from: good-20, to: good-110, hours: 1.5, cost: 150.0}
    - {from: good-20, to: good-120, hours: 1.5, cost: 150.0}
    - {from: good-20, to: good-130, hours: 1.5, cost: 150.0}
    - {from: good-20, to: good-140, hours: 1.5, cost: 150.0}
    - {from: good-20, to: good-150, hours: 1.5, cost: 150.0}
    - {from: good-30, to: good-10, hours: 0.5, cost: 50.0}
    - {from: good-30, to: good-20, hours: 0.5, cost: 50.0}
    - {from: good-30, to: good-40, hours: 0.5, cost: 50.0}
    - {from: good-30, to: good-50, hours: 0.5, cost: 50.0}
    - {from: good-30, to: good-60, hours: 1.5, cost: 150.0}
    - {from: good-30, to: good-70, hours: 1.5, cost: 150.0}
    - {from: good-30, to: good-80, hours: 1.5, cost: 150.0}
    - {from: good-30, to: good-90, hours: 1.5, cost: 150.0}
    - {from: good-30, to: good-100, hours: 1.5, cost: 150.0}
    - {from: good-30, to: good-110, hours: 1.5, cost: 150.0}
    - {from: good-30, to: good-120, hours: 1.5, cost: 150.0}
    - {from: good-30, to: good-130, hours: 1.5, cost: 150.0}
    - {from: good-30, to: good-140, hours: 1.5, cost: 150.0}
    - {from: good-30, to: good-150, hours: 1.5, cost: 150.0}
    - {from: good-40, to: good-10, hours: 0.5, cost: 50.0}
    - {from: good-40, to: good-20, hours: 0.5, cost: 50.0}
    - {from: good-40, to: good-30, hours: 0.5, cost: 50.0}
    - {from: good-40, to: good-50, hours: 0.5, cost: 50.0}
    - {from: good-40, to: good-60, hours: 1.5, cost: 150.0}
    - {from: good-40, to: good-70, hours: 1.5, cost: 150.0}
    - {from: good-40, to: good-80, hours: 1.5, cost: 150.0}
    - {from: good-40, to: good-90, hours: 1.5, cost: 150.0}
    - {from: good-40, to: good-100, hours: 1.5, cost: 150.0}
    - {from: good-40, to: good-110, hours: 1.5, cost: 150.0}
    - {from: good-40, to: good-120, hours: 1.5, cost: 150.0}
    - {from: good-40, to: good-130, hours: 1.5, cost: 150.0}
    - {from: good-40, to: good-140, hours: 1.5, cost: 150.0}
    - {from: good-40, to: good-150, hours: 1.5, cost: 150.0}
    - {from: good-50, to: good-10, hours: 0.5, cost: 50.0}
    - {from: good-50, to: good-20, hours: 0.5, cost: 50.0}
    - {from: good-50, to: good-30, hours: 0.5, cost: 50.0}
    - {from: good-50, to: good-40, hours: 0.5, cost: 50.0}
    - {from: good-50, to: good-60, hours: 1.5, cost: 150.0}
    - {from: good-50, to: good-70, hours: 1.5, cost: 150.0}
    - {from: good-50, to: good-80, hours: 1.5, cost: 150.0}
    - {from: good-50, to: good-90, hours: 1.5, cost: 150.0}
    - {from: good-50, to: good-100, hours: 1.5, cost: 150.0}
    - {from: good-50, to: good-110, hours: 1.5, cost: 150.0}
    - {from: good-50, to: good-120, hours: 1.5, cost: 150.0}
    - {from: good-50, to: good-130, hours: 1.5, cost: 150.0}
    - {from: good-50, to: good-140, hours: 1.5, cost: 150.0}
    - {from: good-50, to: good-150, hours: 1.5, cost: 150.0}
    - {from: good-60, to: good-10, hours: 1.5, cost: 150.0}
    - {from: good-60, to: good-20, hours: 1.5, cost: 150.0}
    - {from: good-60, to: good-30, hours: 1.5, cost: 150.0}
    - {from: good-60, to: good-40, hours: 1.5, cost: 150.0}
    - {from: good-60, to: good-50, hours: 1.5, cost: 150.0}
    - {from: good-60, to: good-70, hours: 0.5, cost: 50.0}
    - {from: good-60, to: good-80, hours: 0.5, cost: 50.0}
    - {from: good-60, to: good-90, hours: 0.5, cost: 50.0}
    - {from: good-60, to: good-100, hours: 0.5, cost: 50.0}
    - {from: good-60, to: good-110, hours: 1.5, cost: 150.0}
    - {from: good-60, to: good-120, hours: 1.5, cost: 150.0}
    - {from: good-60, to: good-130, hours: 1.5, cost: 150.0}
    - {from: good-60, to: good-140, hours: 1.5, cost: 150.0}
    - {from: good-60, to: good-150, hours: 1.5, cost: 150.0}
    - {from: good-70, to: good-10, hours: 1.5, cost: 150.0}
    - {from: good-70, to: good-20, hours: 1.5, cost: 150.0}
    - {from: good-70, to: good-30, hours: 1.5, cost: 150.0}
    - {from: good-70, to: good-40, hours: 1.5, cost: 150.0}
    - {from: good-70, to: good-50, hours: 1.5, cost: 150.0}
    - {from: good-70, to: good-60, hours: 0.5, cost: 50.0}
    - {from: good-70, to: good-80, hours: 0.5, cost: 50.0}
    - {from: good-70, to: good-90, hours: 0.5, cost: 50.0}
    - {from: good-70, to: good-100, hours: 0.5, cost: 50.0}
    - {from: good-70, to: good-110, hours: 1.5, cost: 150.0}
    - {from: good-70, to: good-120, hours: 1.5, cost: 150.0}
    - {from: good-70, to: good-130, hours: 1.5, cost: 150.0}
    - {from: good-70, to: good-140, hours: 1.5, cost: 150.0}
    - {from: good-70, to: good-150, hours: 1.5, cost: 150.0}
    - {from: good-80, to: good-10, hours: 1.5, cost: 150.0}
    - {from: good-80, to: good-20, hours: 1.5, cost: 150.0}
    - {from: good-80, to: good-30, hours: 1.5, cost: 150.0}
    - {from: good-80, to: good-40, hours: 1.5, cost: 150.0}
    - {from: good-80, to: good-50, hours: 1.5, cost: 150.0}
    - {from: good-80, to: good-60, hours: 0.5, cost: 50.0}
    - {from: good-80, to: good-70, hours: 0.5, cost: 50.0}
    - {from: good-80, to: good-90, hours: 0.5, cost: 50.0}
    - {from: good-80, to: good-100, hours: 0.5, cost: 50.0}
    - {from: good-80, to: good-110, hours: 1.5, cost: 150.0}
    - {from: good-80, to: good-120, hours: 1.5, cost: 150.0}
    - {from: good-80, to: good-130, hours: 1.5, cost: 150.0}
    - {from: good-80, to: good-140, hours: 1.5, cost: 150.0}
    - {from: good-80, to: good-150, hours: 1.5, cost: 150.0}
    - {from: good-90, to: good-10, hours: 1.5, cost: 150.0}
    - {from: good-90, to: good-20, hours: 1.5, cost: 150.0}
    - {from: good-90, to: good-30, hours: 1.5, cost: 150.0}
    - {from: good-90, to: good-40, hours: 1.5, cost: 150.0}
    - {from: good-90, to: good-50, hours: 1.5, cost: 150.0}
    - {from: good-90, to: good-60, hours: 0.5, cost: 50.0}
    - {from: good-90, to: good-70, hours: 0.5, cost: 50.0}
    - {from: good-90, to: good-80, hours: 0.5, cost: 50.0}
    - {from: good-90, to: good-100, hours: 0.5, cost: 50.0}
    - {from: good-90, to: good-110, hours: 1.5, cost: 150.0}
    - {from: good-90, to: good-120, hours: 1.5, cost: 150.0}
    - {from: good-90, to: good-130, hours: 1.5, cost: 150.0}
    - {from: good-90, to: good-140, hours: 1.5, cost: 150.0}
    - {from: good-90, to: good-150, hours: 1.5, cost: 150.0}
    - {from: good-100, to: good-10, hours: 1.5, cost: 150.0}
    - {from: good-100, to: good-20, hours: 1.5, cost: 150.0}
    - {from: good-100, to: good-30, hours: 1.5, cost: 150.0}
    - {from: good-100, to: good-40, hours: 1.5, cost: 150.0}
    - {from: good-100, to: good-50, hours: 1.5, cost: 150.0}
    - {from: good-100, to: good-60, hours: 0.5, cost: 50.0}
    - {from: good-100, to: good-70, hours: 0.5, cost: 50.0}
    - {from: good-100, to: good-80, hours: 0.5, cost: 50.0}
    - {from: good-100, to: good-90, hours: 0.5, cost: 50.0}
    - {from: good-100, to: good-110, hours: 1.5, cost: 150.0}
    - {from: good-100, to: good-120, hours: 1.5, cost: 150.0}
    - {from: good-100, to: good-130, hours: 1.5, cost: 150.0}
    - {from: good-100, to: good-140, hours: 1.5, cost: 150.0}
    - {from: good-100, to: good-150, hours: 1.5, cost: 150.0}
    - {from: good-110, to: good-10, hours: 1.5, cost: 150.0}
    - {from: good-110, to: good-20, hours: 1.5, cost: 150.0}
    - {from: good-110, to: good-30, hours: 1.5, cost: 150.0}
    - {from: good-110, to: good-40, hours: 1.5, cost: 150.0}
    - {from: good-110, to: good-50, hours: 1.5, cost: 150.0}
    - {from: good-110, to: good-60, hours: 1.5, cost: 150.0}
    - {from: good-110, to: good-70, hours: 1.5, cost: 150.0}
    - {from: good-110, to: good-80, hours: 1.5, cost: 150.0}
    - {from: good-110, to: good-90, hours: 1.5, cost: 150.0}
    - {from: good-110, to: good-100, hours: 1.5, cost: 150.0}
    - {from: good-110, to: good-120, hours: 0.5, cost: 50.0}
    - {from: good-110, to: good-130, hours: 0.5, cost: 50.0}
    - {from: good-110, to: good-140, hours: 0.5, cost: 50.0}
    - {from: good-110, to: good-150, hours: 0.5, cost: 50.0}
    - {from: good-120, to: good-10, hours: 1.5, cost: 150.0}
    - {from: good-120, to: good-20, hours: 1.5, cost: 150.0}
    - {from: good-120, to: good-30, hours: 1.5, cost: 150.0}
    - {from: good-120, to: good-40, hours: 1.5, cost: 150.0}
    - {from: good-120, to: good-50, hours: 1.5, cost: 150.0}
    - {from: good-120, to: good-60, hours: 1.5, cost: 150.0}
    - {from: good-120, to: good-70, hours: 1.5, cost: 150.0}
    - {from: good-120, to: good-80, hours: 1.5, cost: 150.0}
    - {from: good-120, to: good-90, hours: 1.5, cost: 150.0}
    - {from: good-120, to: good-100, hours: 1.5, cost: 150.0}
    - {from: good-120, to: good-110, hours: 0.5, cost: 50.0}
    - {from: good-120, to: good-130, hours: 0.5, cost: 50.0}
    - {from: good-120, to: good-140, hours: 0.5, cost: 50.0}
    - {from: good-120, to: good-150, hours: 0.5, cost: 50.0}
    - {from: good-130, to: good-10, hours: 1.5, cost: 150.0}
    - {from: good-130, to: good-20, hours: 1.5, cost: 150.0}
    - {from: good-130, to: good-30, hours: 1.5, cost: 150.0}
    - {from: good-130, to: good-40, hours: 1.5, cost: 150.0}
    - {from: good-130, to: good-50, hours: 1.5, cost: 150.0}
    - {from: good-130, to: good-60, hours: 1.5, cost: 150.0}
    - {from: good-130, to: good-70, hours: 1.5, cost: 150.0}
    - {from: good-130, to: good-80, hours: 1.5, cost: 150.0}
    - {from: good-130, to: good-90, hours: 1.5, cost: 150.0}
    - {from: good-130, to: good-100, hours: 1.5, cost: 150.0}
    - {from: good-130, to: good-110, hours: 0.5, cost: 50.0}
    - {from: good-130, to: good-120, hours: 0.5, cost: 50.0}
    - {from: good-130, to: good-140, hours: 0.5, cost: 50.0}
    - {from: good-130, to: good-150, hours: 0.5, cost: 50.0}
    - {from: good-140, to: good-10, hours: 1.5, cost: 150.0}
    - {from: good-140, to: good-20, hours: 1.5, cost: 150.0}
    - {from: good-140, to: good-30, hours: 1.5, cost: 150.0}
    - {from: good-140, to: good-40, hours: 1.5, cost: 150.0}
    - {from: good-140, to: good-50, hours: 1.5, cost: 150.0}
    - {from: good-140, to: good-60, hours: 1.5, cost: 150.0}
    - {from: good-140, to: good-70, hours: 1.5, cost: 150.0}
    - {from: good-140, to: good-80, hours: 1.5, cost: 150.0}
    - {from: good-140, to: good-90, hours: 1.5, cost: 150.0}
    - {from: good-140, to: good-100, hours: 1.5, cost: 150.0}
    - {from: good-140, to: good-110, hours: 0.5, cost: 50.0}
    - {from: good-140, to: good-120, hours: 0.5, cost: 50.0}
    - {from: good-140, to: good-130, hours: 0.5, cost: 50.0}
    - {from: good-140, to: good-150, hours: 0.5, cost: 50.0}
    - {from: good-150, to: good-10, hours: 1.5, cost: 150.0}
    - {from: good-150, to: good-20, hours: 1.5, cost: 150.0}
    - {from: good-150, to: good-30, hours: 1.5, cost: 150.0}
    - {from: good-150, to: good-40, hours: 1.5, cost: 150.0}
    - {from: good-150, to: good-50, hours: 1.5, cost: 150.0}
    - {from: good-150, to: good-60, hours: 1.5, cost: 150.0}
    - {from: good-150, to: good-70, hours: 1.5, cost: 150.0}
    - {from: good-150, to: good-80, hours: 1.5, cost: 150.0}
    - {from: good-150, to: good-90, hours: 1.5, cost: 150.0}
    - {from: good-150, to: good-100, hours: 1.5, cost: 150.0}
    - {from: good-150, to: good-110, hours: 0.5, cost: 50.0}
    - {from: good-150, to: good-120, hours: 0.5, cost: 50.0}
    - {from: good-150, to: good-130, hours: 0.5, cost: 50.0}
    - {from: good-150, to: good-140, hours: 0.5, cost: 50.0}
  mixer-1:
    capacity: 120
    makes:
      base-1: {rate: 4000, batch_size: 6000, setup_hours: 0.5, setup_cost: 30}
      base-6: {rate: 4000, batch_size: 6000, setup_hours: 0.5, setup_cost: 30}
      base-11: {rate: 4000, batch_size: 6000, setup_hours: 0.5, setup_cost: 30}
  mixer-2:
    capacity: 120
    makes:
      base-2: {rate: 4000, batch_size: 6000, setup_hours: 0.5, setup_cost: 30}
      base-7: {rate: 4000, batch_size: 6000, setup_hours: 0.5, setup_cost: 30}
      base-12: {rate: 4000, batch_size: 6000, setup_hours: 0.5, setup_cost: 30}
  mixer-3:
    capacity: 120
    makes:
      base-3: {rate: 4000, batch_size: 6000, setup_hours: 0.5, setup_cost: 30}
      base-8: {rate: 4000, batch_size: 6000, setup_hours: 0.5, setup_cost: 30}
      base-13: {rate: 4000, batch_size: 6000, setup_hours: 0.5, setup_cost: 30}
  mixer-4:
    capacity: 120
    makes:
      base-4: {rate: 4000, batch_size: 6000, setup_hours: 0.5, setup_cost: 30}
      base-9: {rate: 4000, batch_size: 6000, setup_hours: 0.5, setup_cost: 30}
      base-14: {rate: 4000, batch_size: 6000, setup_hours: 0.5, setup_cost: 30}
  mixer-5:
    capacity: 120
    makes:
      base-5: {rate: 4000, batch_size: 6000, setup_hours: 0.5, setup_cost: 30}
      base-10: {rate: 4000, batch_size: 6000, setup_hours: 0.5, setup_cost: 30}
      base-15: {rate: 4000, batch_size: 6000, setup_hours: 0.5, setup_cost: 30}
