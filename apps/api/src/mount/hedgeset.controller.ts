import { Controller, Get, Req, Res, VERSION_NEUTRAL } from '@nestjs/common';
import { RouteConfig } from '@nestjs/platform-fastify';
import { ApiExcludeController } from '@nestjs/swagger';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { MountedService } from './mounted.service';

export const ANCHOR = '/v1/models';

/**
 * Nest gives this one route the host's prefixes and wraps it in the host's guards. The module then
 * sends the service's other paths to the same handler.
 */
@ApiExcludeController()
@Controller({ version: VERSION_NEUTRAL })
export class HedgesetController {
  constructor(private readonly service: MountedService) {}

  @Get(ANCHOR)
  @RouteConfig({ isHedgeset: true })
  answer(@Req() request: FastifyRequest, @Res() reply: FastifyReply): void {
    this.service.answer(request, reply);
  }
}
