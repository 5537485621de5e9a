/** What a driver may advertise, and can be told to do without where it is faulty. */
export const DRIVER_FEATURES = ['authenticate', 'control-port', 'offload'] as const;
export type DriverFeature = (typeof DRIVER_FEATURES)[number];
