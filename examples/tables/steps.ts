import { addSteps, world } from 'fredastaire';
import { Tank } from './tank';

addSteps({
  'a tank of {int} kg': (capacity) => {
    world.tank = new Tank(capacity);
    world.spilt = 0;
  },
  'I pump in {int} kg': (mass) => {
    world.spilt += world.tank.fill(mass);
  },
  '{int} kg are spilt': (mass) => world.spilt === mass,
});
